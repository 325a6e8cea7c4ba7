"""The built-in U-statistics and tests."""
