"""Executors and the trading-day workflow. Internal."""
