"""What a user says of the nodes: a table of them, their attributes, and their types or groups."""
