"""Congestion revenue rights: what they are paid, what is withheld, and their accounts."""
