"""The script language: text in, a `Script` of plain actions out. Nothing here connects to anything.

`parser` reads each statement, with the help of `declarations`, `shorthand`, `database_statements`
and `venue.fix.notation`. `script` defines the actions that come of it.
"""
