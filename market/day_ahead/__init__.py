"""The day-ahead market, step by step: clean bids, CCR, ACR, mitigation, IFM, RUC (DA-1)."""
