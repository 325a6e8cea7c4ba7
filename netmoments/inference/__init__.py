"""Counts -> sums -> the sampling distribution of a density or of a ratio of densities."""
