"""Edge lists written as tables."""
