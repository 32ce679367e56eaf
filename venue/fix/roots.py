"""Members name a series by its OSI root, BRKB, and the venue by its stock's ticker, BRK.B."""

import re
from collections.abc import Callable
from functools import partial

from venue.model.instruments import by_ticker, tickers_by_root
from venue.model.market import Market

#: The symbol and the security ID of an instrument, of an underlying and of a leg.
_SYMBOL_TAGS = "55|48|311|309|600|602"


def root_reader(market: Market | None) -> Callable[[str], str] | None:
    """Rewrites a message with tickers for roots. None if they are the same, as they usually are."""
    tickers = tickers_by_root({*market.classes, *market.elsewhere}) if market else {}
    if not tickers:
        return None
    roots = "|".join(tickers)
    field = re.compile(f"(\x01(?:{_SYMBOL_TAGS})=)((?:{roots})[ 0-9CP]*)(?=\x01)")
    return partial(field.sub, lambda match: match[1] + by_ticker(match[2], tickers))
