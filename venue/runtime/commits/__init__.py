"""What goes into each commit, and what waits for it."""
