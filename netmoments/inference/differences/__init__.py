"""Tests for networks on the same nodes, for all pairs of networks, and for groups of them."""
