"""Doing the jobs in the store: the runner, and the work that it hands to Ray."""
