"""The network of a case, in the terms that the market uses."""
