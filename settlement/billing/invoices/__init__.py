"""Invoices and their interest (BIL-13 to BIL-18)."""
