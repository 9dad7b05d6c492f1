"""The real-time market, as steps from a state and what is known to results and a new state."""
