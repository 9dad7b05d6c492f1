"""From the tables of a case and its clean bids to the arrays of the engine."""
