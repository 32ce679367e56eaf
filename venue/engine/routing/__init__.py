"""Following away markets, and sending orders to them."""
