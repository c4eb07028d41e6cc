"""Read a stock list: a table of lengths, with perhaps their prices, numbers, names and groups."""
