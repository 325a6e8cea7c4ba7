"""What one cell or one column means, whatever table or object it came from: a number, an id, a sign or a level."""
