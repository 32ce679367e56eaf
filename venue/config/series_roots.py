"""Which class a row of series.csv belongs to. A root is not a ticker.

A stock's standard options have its ticker, less any dot, for a root. Any other root is a different
contract: XYZ1 was adjusted for a merger or a split, and 2XYZ is FLEX. The venue knows only
contracts for 100 shares, so to list those as XYZ would misstate what was traded.
"""

from collections.abc import Collection, Iterator
from string import digits

from venue.config.problems import suggestion
from venue.model.instruments import root_of, tickers_by_root


def class_of(ticker: str | None, root: str | None, classes: Collection[str]) -> str | None:
    """The class of a row that gives a ticker, a root or both. None if it is not standard."""
    if ticker and root and root_of(root) != root_of(ticker):
        return root if root in classes else None
    name = ticker or root or ""
    if not classes:
        return None if ticker is None and _standard_root(name) else name
    if name in classes:
        return name
    if dotted := tickers_by_root(classes).get(name):
        return dotted
    if _standard_root(name) in {root_of(listed) for listed in classes}:
        return None
    raise ValueError(f"{name} has no [classes.{name}] in venue.toml{suggestion(name, classes)}")


def confusable_classes(classes: Collection[str]) -> Iterator[str]:
    """Notes on classes that look like another's root."""
    by_root: dict[str, str] = {}
    for name in classes:
        if (first := by_root.setdefault(root_of(name), name)) != name:
            yield (
                f"classes {first} and {name} have the same OSI root, so reports name their "
                "options alike; keep only the one that is the stock's ticker"
            )
    for name in classes:
        if stock := by_root.get(_standard_root(name) or ""):
            yield (
                f"class {name} looks like an adjusted root of {stock}, but trades as a stock of "
                f"its own: a halt in {stock} does not reach it"
            )


def _standard_root(root: str) -> str | None:
    """XYZ for XYZ1 or 2XYZ. None for a root that has no such digit."""
    letters = root.strip(digits)
    return letters if letters and letters != root else None
