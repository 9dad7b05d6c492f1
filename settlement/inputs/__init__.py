"""The case and the market results, as arrays with a row for each resource."""
