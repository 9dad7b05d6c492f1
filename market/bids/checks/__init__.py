"""Steps 1 and 2 of validation: a list of checks for each part of a bid."""
