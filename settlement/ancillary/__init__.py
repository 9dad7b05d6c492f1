"""Ancillary services: payments, rescission and what users are charged."""
