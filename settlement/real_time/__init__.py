"""Real-time energy, its offsets, intertie deviations and flexible ramping."""
