"""The commands that keep the books."""
