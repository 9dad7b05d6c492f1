"""Other people's data formats, read as drafts of a case."""
