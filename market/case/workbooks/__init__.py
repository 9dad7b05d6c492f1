"""Workbooks, read and written. openpyxl is slow to import, and only `kinds` does without it."""
