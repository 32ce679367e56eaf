"""What befalls the whole market: the open and close, halts, feeds, busts and restarts."""
