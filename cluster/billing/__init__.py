"""Publishing statements to the books, and settling them again."""
