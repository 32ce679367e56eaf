"""Keeps members' text from running as a formula when a CSV file is opened in a spreadsheet."""

# Some spreadsheets also act on the full-width forms, and most skip leading white space.
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")
_BREAKS = frozenset("\t\r\n")


def cell(text: str) -> str:
    """The text, behind an apostrophe if it could start a formula.

    For text only: a negative price must stay a number.
    """
    risky = text[:1] in _BREAKS or text.lstrip()[:1] in _FORMULA_STARTS
    return f"'{text}" if risky else text
