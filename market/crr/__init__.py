"""Congestion revenue rights: how they are allocated, auctioned and moved (tariff section 36)."""
