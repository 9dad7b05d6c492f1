"""What the service tells Prometheus: a job's figures, and the metrics that count them."""
