"""The constraint groups of the units, one a file."""
