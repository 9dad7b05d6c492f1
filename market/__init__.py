"""Cases, bids, the optimisation model and the market runs. Internal."""
