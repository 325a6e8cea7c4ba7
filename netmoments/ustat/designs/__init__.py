"""Designs: which tuples a statistic averages over."""
