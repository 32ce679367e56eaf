"""Answers to market makers. FIX 4.2 has no AI, so there every answer is a b."""

from collections.abc import Iterable

from venue.fix.decode.quotes import MassQuoteRequest
from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.instruments import instrument, instrument_fields, side_value
from venue.fix.encode.reasons import OTHER, QUOTE_REJECT_REASONS
from venue.fix.faults import Fault
from venue.fix.text.vocabulary import NO_SYMBOL
from venue.model.commands import Quote
from venue.model.events import QuoteRejected, QuoteRemoved, QuotesPulled
from venue.model.instruments import underlying_of
from venue.model.orders import Order, Side
from venue.model.prices import format_cents

_ACCEPTED, _CLASS_CANCELED, _REJECTED, _REMOVED = "0", "3", "5", "6"
_TAGS = {Side.BUY: (132, 134), Side.SELL: (133, 135)}


def accepted(dialect: Dialect, quote: Quote) -> tuple[str, str]:
    if dialect.has("AI"):
        series = instrument_fields(dialect, quote.symbol)
        return "AI", f"117={quote.quote_id}\x01{series}297={_ACCEPTED}\x01"
    return "b", f"117={quote.quote_id}\x01297={_ACCEPTED}\x01"


def rejected(
    dialect: Dialect, quote_id: str | None, series: Values | None, code: str, text: str
) -> tuple[str, str]:
    """Of one quote in `series`, or with none, of a whole mass quote or quote cancel."""
    values = {
        117: quote_id,
        297: _REJECTED,
        300: QUOTE_REJECT_REASONS.get(code, OTHER),
        58: reason_text(code, text),
    }
    return _status(dialect, values, series)


def removed(
    dialect: Dialect, event: QuoteRemoved, standing: Iterable[Order]
) -> list[tuple[str, str]]:
    """Names the side, and gives what is left of the quote. FIX 4.2's b has no place for prices,
    so there a Quote follows if the other side stands."""
    terms = event.order.terms
    side = "bid" if terms.side is Side.BUY else "offer"
    text = reason_text(event.code, f"the {side} in {terms.symbol} is removed: {event.text}")
    series = instrument(terms.symbol)
    left: Values = {117: terms.clordid, 134: 0, 135: 0}
    for order in (each for each in standing if each.terms.clordid == terms.clordid):
        price_tag, size_tag = _TAGS[order.terms.side]
        left |= {price_tag: format_cents(order.terms.price_cents or 0), size_tag: order.leaves}
    status = {117: terms.clordid, 297: _REMOVED, 58: text}
    if dialect.has("AI"):
        return [_status(dialect, status | left | {54: side_value(terms.side)}, series)]
    entries = [series | {299: side.upper()}]
    named = {296: [{302: "1", 311: underlying_of(terms.symbol), 304: 1, 295: entries}]}
    replies = [("b", compose(dialect, "b", status | named))]
    if left[134] or left[135]:
        # The layout has 541 for members' sake, and the standard does not.
        replies.append(("S", compose(dialect, "S", series | left | {541: None})))
    return replies


def pulled(dialect: Dialect, event: QuotesPulled) -> str:
    values = {297: _CLASS_CANCELED, 58: reason_text(event.code, event.text)}
    return compose(dialect, "b", values | {296: [{302: "1", 311: event.underlying}]})


def cancelled(dialect: Dialect, quote_id: str | None, cancel_type: str) -> str:
    """QuoteStatus mirrors QuoteCancelType. Every quote here is of one security type."""
    return compose(dialect, "b", {117: quote_id, 297: "4" if cancel_type == "2" else cancel_type})


def mass_quote(
    dialect: Dialect, request: MassQuoteRequest, refused: Iterable[QuoteRejected]
) -> str:
    """Accepted unless every entry failed. It lists those that did, and explains the first."""
    by_quote = {id(event.quote): event for event in refused}
    sets: dict[str, Values] = {}
    texts = []
    for set_id, underlying, entry_id, outcome in request.entries:
        if why := outcome if isinstance(outcome, Fault) else by_quote.get(id(outcome)):
            reason = QUOTE_REJECT_REASONS.get(why.code, OTHER)
            named = underlying_of(outcome.symbol) if isinstance(outcome, Quote) else underlying
            listed = sets.setdefault(set_id, {302: set_id, 311: named or NO_SYMBOL, 295: []})
            listed[295].append({299: entry_id, 368: reason})
            listed[304] = len(listed[295])
            texts.append(reason_text(why.code, f"entry {entry_id}: {why.text}"))
    values = {
        117: request.quote_id,
        297: _REJECTED if len(texts) == len(request.entries) else _ACCEPTED,
        58: texts[0] if texts else None,
        296: list(sets.values()) or None,
    }
    return compose(dialect, "b", values)


def _status(dialect: Dialect, values: Values, series: Values | None) -> tuple[str, str]:
    if series and dialect.has("AI"):
        return "AI", compose(dialect, "AI", values | series)
    return "b", compose(dialect, "b", values)
