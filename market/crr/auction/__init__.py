"""The CRR auction (CRR-21 to CRR-25)."""
