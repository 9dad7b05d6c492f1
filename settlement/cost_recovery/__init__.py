"""Bid cost recovery: who is made whole, and who pays for it."""
