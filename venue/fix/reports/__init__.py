"""The answers to orders: who is told of each event, and of each reject."""
