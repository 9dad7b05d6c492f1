"""Choosing which units run, and proving how near the best that choice is."""
