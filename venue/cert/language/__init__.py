"""The script language: text in, a `Script` of plain actions out. Nothing here connects to anything.

`parser` reads each statement, as `words`, with the help of `declarations`, `fields`, `shorthand`
and `database_statements`. `script` defines the actions that come of it.
"""
