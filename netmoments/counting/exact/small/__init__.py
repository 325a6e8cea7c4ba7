"""Counts of particular small motifs, which are far faster than listing their copies."""
