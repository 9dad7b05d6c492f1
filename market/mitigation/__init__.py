"""Local market power mitigation: default energy bids, and the curves held to them."""
