"""Sweeps: many scenarios, each a whole run on one CPU, and the table that compares them."""
