"""Reliability must-run units: their contracts, their curves and their dispatch."""
