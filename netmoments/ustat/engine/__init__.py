"""Evaluates a kernel over a design, and turns its values into a result."""
