"""Energy that the operator ordered outside the market, and who pays for it (SET-32 to 35)."""
