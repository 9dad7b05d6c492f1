"""A statement as its party reads it: its totals, what changed, and whether a copy agrees."""
