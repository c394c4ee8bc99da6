"""What to buy, make and move."""
