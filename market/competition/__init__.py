"""The competitive path assessment, and its test for pivotal suppliers (DA-12, DA-13)."""
