"""A page for each kind of results: its opening and its sections."""
