"""Writes a script from a FIX log: `venue certify --record`.

`conversation` puts the log's messages in the order in which the venue dealt with them, and
`writer` makes a line of each. `aliases` takes the dates out of series, and `other_side` plays the
traders and the feed that the log does not show. `trial` plays the script, so that none
is handed over as if it passed when it does not.
"""
