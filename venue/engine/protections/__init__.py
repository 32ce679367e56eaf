"""What guards a member from its own orders: price protections, risk limits and self-trades."""
