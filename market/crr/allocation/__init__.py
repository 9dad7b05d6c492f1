"""The allocation of CRRs to load-serving entities (CRR-9 to CRR-17)."""
