"""Every figure. Each function takes plain rows or arrays, and knows nothing of how they were made."""
