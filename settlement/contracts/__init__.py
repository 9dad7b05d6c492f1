"""Settling existing rights, trades, metered subsystems and neighbouring areas."""
