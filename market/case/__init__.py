"""Cases: the tables and rules that describe one trading day."""
