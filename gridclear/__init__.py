"""Gridclear: a CAISO-style nodal electricity market."""
