"""Links in memory -> `Network`: labels, weights, sides and directions, whatever the input was."""
