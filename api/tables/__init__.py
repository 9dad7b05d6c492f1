"""Result tables over HTTP: who may see which rows, filters, paging and formats."""
