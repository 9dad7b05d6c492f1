"""The charges of a month and of a year."""
