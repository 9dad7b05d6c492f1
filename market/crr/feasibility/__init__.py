"""The simultaneous feasibility test (CRR-5 to CRR-8)."""
