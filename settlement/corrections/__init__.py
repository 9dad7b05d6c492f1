"""What a recalculation changes in a day's inputs, and the charges that follow (BIL-6, BIL-7)."""
