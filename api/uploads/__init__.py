"""Uploaded cases, from the bytes received to the stored case."""
