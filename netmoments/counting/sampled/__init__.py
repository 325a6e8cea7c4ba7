"""Counts estimated from sampled tuples of nodes."""
