"""Compares a firm's own record of its trades with the venue's.

`files` reads a FIX log or a CSV file into fills, `recorded` loads the venue's, `comparison` and
`matching` pair the two, and `result` holds and words the breaks.
"""
