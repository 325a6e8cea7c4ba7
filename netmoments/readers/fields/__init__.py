"""The fields of edges, which are a table's columns or a graph's attributes: which rows count, and their values."""
