"""A market maker's limits on how much of its quotes in a class may fill in a rolling period.

House: each fill counts as its share of the size quoted. Calls bought offset calls sold, and puts
likewise. The order that passes a limit finishes first, and the count then starts again.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from venue.engine.core.book import Book
from venue.engine.core.costs import SIGN
from venue.engine.core.exchange import NS_PER_MS, Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.tallies import QuoteFills
from venue.model.codes import Code
from venue.model.commands import Quote
from venue.model.events import Event, Filled, QuotesPulled
from venue.model.instruments import parse_osi, underlying_of
from venue.model.market import QuoteLimits
from venue.model.orders import OrderKind


def check(exchange: Exchange, book: Book, quote: Quote) -> None:
    is_back = quote.reenter and (quote.member, book.underlying) not in exchange.just_pulled
    if not is_back and book.underlying in exchange.member_state(quote.member).pulled:
        raise Reject(
            Code.QUOTE_RISK,
            f"{quote.member}'s quotes in {book.underlying} were pulled; "
            "send a quote with the re-entry flag to say that it is back",
        )


def reenter(exchange: Exchange, book: Book, member: str) -> None:
    """The flag answers an earlier pull, and not one that its own mass quote has just caused."""
    if (member, book.underlying) not in exchange.just_pulled:
        state = exchange.member_state(member)
        pulled = tuple(name for name in state.pulled if name != book.underlying)
        exchange.set_member_state(state._replace(pulled=pulled))


def count(exchange: Exchange, events: Sequence[Event]) -> None:
    """Counts one turn's fills of quotes, and pulls those of each member that has passed a limit."""
    hit: dict[tuple[str, str], tuple[QuoteLimits, str]] = {}
    for event in events:
        if isinstance(event, Filled) and event.order.kind is OrderKind.QUOTE:
            terms = event.terms
            member, series = exchange.market.members.get(terms.member), parse_osi(terms.symbol)
            if member and member.quote_limits and series:
                key = member.name, series.underlying
                share = Fraction(SIGN[terms.side] * event.quantity, terms.quantity)
                fills = exchange.quote_fills.setdefault(key, QuoteFills())
                fills.add(exchange.now_ns, event.quantity, series.is_call, share)
                hit[key] = member.quote_limits, terms.session
    for key, (limits, session) in hit.items():
        fills = exchange.quote_fills[key]
        fills.forget_until(exchange.now_ns - limits.period_ms * NS_PER_MS)
        if limits.contracts and fills.contracts > limits.contracts:
            passed = f"{fills.contracts:,} contracts", f"{limits.contracts:,}"
        elif limits.percent and fills.percent > limits.percent:
            passed = f"{ceil(fills.percent)}% of the size quoted", f"{limits.percent}%"
        else:
            continue
        text = (
            f"{passed[0]} filled in {key[1]} within {limits.period_ms:,} ms, "
            f"over the limit of {passed[1]}"
        )
        _pull(exchange, *key, session, text)


def _pull(exchange: Exchange, member: str, underlying: str, session: str, text: str) -> None:
    del exchange.quote_fills[member, underlying]
    exchange.just_pulled.add((member, underlying))
    quoted = exchange.quotes.get(member, {})
    pairs = (pair for symbol, pair in quoted.items() if underlying_of(symbol) == underlying)
    sides = sorted((o for pair in pairs for o in pair if o.leaves), key=lambda o: o.order_id)
    sessions = tuple(sorted({session, *(side.terms.session for side in sides)}))
    exchange.events.append(QuotesPulled(member, underlying, sessions, Code.QUOTE_RISK, text))
    for side in sides:
        exchange.cancel(side, Code.QUOTE_RISK, text)
    state = exchange.member_state(member)
    exchange.set_member_state(state._replace(pulled=tuple(sorted({*state.pulled, underlying}))))
