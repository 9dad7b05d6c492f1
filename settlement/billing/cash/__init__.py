"""Payments and defaults (BIL-19 to BIL-28)."""
