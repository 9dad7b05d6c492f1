"""What the checker works out for itself, from the case and the published schedules."""
