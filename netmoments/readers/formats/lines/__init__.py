"""Formats that are read line by line."""
