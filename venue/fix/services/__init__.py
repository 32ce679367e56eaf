"""The answers to questions, which change nothing in the market."""
