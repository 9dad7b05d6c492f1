"""Real-time offsets by balancing area, in an energy imbalance market (SET-30)."""
