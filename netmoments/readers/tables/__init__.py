"""Delimited text and workbooks, as edge lists or matrices."""
