"""The invoice, the clearing file and the statement.

Each is made from `entries`, which books a change on the day that it is made. So a day's or a
month's report stays the same, whatever is busted or corrected later.
"""
