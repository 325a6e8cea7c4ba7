"""Runs work on threads, processes or a cluster, and shows progress. It holds no statistics."""
