"""How a charge is declared, and the list of them all."""
