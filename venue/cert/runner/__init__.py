"""Plays a script over real FIX sessions, and says which line did not hold.

`venues` gives each script a venue, and `player` performs its actions through a `client` for each
session. What a client receives waits in its `inbox` until a line accounts for it.
"""
