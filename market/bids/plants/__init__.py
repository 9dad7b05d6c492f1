"""The bids of multi-stage plants, whose configurations stand or fall together (BID-39 to 44)."""
