"""From submitted bids to clean ones: the master file, validation and completion."""
