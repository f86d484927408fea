"""Group wrong answers, and look for their cause."""
