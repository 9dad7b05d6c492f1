"""The calendar of statements, and disputes (BIL-1 to BIL-12)."""
