"""A run's prices in the layouts that other programs read."""
