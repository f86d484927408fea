"""What only makes a decision faster."""
