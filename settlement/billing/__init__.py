"""From statements to cash: the books, and the rules that write in them (11.29)."""
