"""Multi-stage plants. The markets see each configuration as a unit of its own."""
