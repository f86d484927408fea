"""Load and run a guess, for both a hunt and a census."""
