"""Files as people save them: their encodings, their headers and the spellings of their cells."""
