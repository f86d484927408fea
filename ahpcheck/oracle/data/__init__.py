"""The fixed test vectors, and the tables of the random index."""
