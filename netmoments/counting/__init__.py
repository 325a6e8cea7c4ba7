"""Network + motif + design -> sums."""
