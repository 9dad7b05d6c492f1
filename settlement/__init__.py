"""Charges, cost recovery and statements. Internal."""
