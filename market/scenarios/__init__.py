"""Scenarios: what-ifs on a base case, and the levers that make each one a case of its own."""
