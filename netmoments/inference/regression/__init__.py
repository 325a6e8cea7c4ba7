"""One effect on values of many networks: its estimates, their robust errors, and its permutation test and intervals."""
