"""Exact counts, on the graph ranked by degree."""
