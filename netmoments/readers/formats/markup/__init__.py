"""Formats of nested elements."""
