"""One formulation for every market: a problem goes in, and schedules and prices come out."""
