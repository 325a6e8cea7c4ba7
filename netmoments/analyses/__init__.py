"""A module for each question that a user asks, with its result."""
