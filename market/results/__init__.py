"""Result tables: their columns, and the folder that holds them."""
