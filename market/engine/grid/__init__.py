"""The constraint groups of the network, which are revised as a solve goes on."""
