"""A market maker's messages: S, i and Z."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import Field, SkipValidation

from venue.fix.decode.forms import Fields, Form
from venue.fix.decode.instruments import InstrumentForm, ticker
from venue.fix.decode.values import Cents, Reentry, Size, Text, one_of
from venue.fix.faults import Fault, Origin, invalid, missing
from venue.fix.party import Party
from venue.fix.spec import label
from venue.model.codes import Code
from venue.model.commands import CancelQuotes, MassQuote, Quote, Refuse

_BY_SYMBOL, _BY_UNDERLYING = "1", "3"


class PricesForm(InstrumentForm):
    bid: Cents | None = Field(None, alias="132")
    offer: Cents | None = Field(None, alias="133")
    bid_size: Size | None = Field(None, alias="134")
    offer_size: Size | None = Field(None, alias="135")


class QuoteForm(PricesForm):
    quote_id: Text = Field(alias="117")
    reenter: Reentry = Field(False, alias="20005")


class EntryForm(PricesForm):
    entry_id: Text | None = Field(None, alias="299")


class SetForm(Form):
    set_id: Text = Field(alias="302")
    underlying: Text | None = Field(None, alias="311")
    # Validated one by one, so that a bad entry does not stop the others.
    entries: Sequence[SkipValidation[EntryForm]] = Field(alias="295")


class MassQuoteForm(Form):
    quote_id: Text = Field(alias="117")
    reenter: Reentry = Field(False, alias="20005")
    sets: Sequence[SetForm] = Field(alias="296")


class CancelEntryForm(InstrumentForm):
    underlying: Text | None = Field(None, alias="311")


class QuoteCancelForm(CancelEntryForm):
    quote_id: Text | None = Field(None, alias="117")
    cancel_type: Annotated[str, one_of(298, "1234")] = Field(alias="298")
    entries: Sequence[CancelEntryForm] = Field((), alias="295")


class Entry(NamedTuple):
    set_id: str
    #: As the set gave it, or else as this entry wrote its symbol.
    underlying: str | None
    entry_id: str
    outcome: Quote | Fault


@dataclass(slots=True)
class MassQuoteRequest(MassQuote):
    session: str
    quote_id: str
    entries: list[Entry]


@dataclass(slots=True, kw_only=True)
class QuoteCancelRequest(CancelQuotes):
    origin: Origin
    quote_id: str | None
    cancel_type: str


def quote(party: Party, fields: Fields) -> Quote:
    form = QuoteForm.read(fields)
    return _quote(party, form.quote_id, form.series(), form, form.reenter)


def mass_quote(party: Party, fields: Fields) -> MassQuoteRequest:
    form = MassQuoteForm.read(fields)
    entries = [
        Entry(
            quote_set.set_id,
            quote_set.underlying or _root(entry),
            entry.get("299") or str(number),
            _entry(party, form, quote_set.underlying, entry),
        )
        for quote_set, written in zip(form.sets, fields["296"], strict=True)
        for number, entry in enumerate(written["295"], 1)
    ]
    if not entries:
        raise invalid(295, "must be 1 or more")
    quotes = tuple(entry.outcome for entry in entries if isinstance(entry.outcome, Quote))
    unreadable = tuple(
        Refuse(
            party.session, party.member, form.quote_id, None, why.code, f"entry {name}: {why.text}"
        )
        for _, _, name, why in entries
        if isinstance(why, Fault)
    )
    return MassQuoteRequest(quotes, party.session, form.quote_id, entries, unreadable=unreadable)


def quote_cancel(party: Party, fields: Fields) -> QuoteCancelRequest:
    form = QuoteCancelForm.read(fields)
    entries = form.entries or [form]
    symbols: tuple[str, ...] = ()
    if form.cancel_type == _BY_SYMBOL:
        symbols = tuple(entry.series_or_stock() for entry in entries)
    elif form.cancel_type == _BY_UNDERLYING:
        symbols = tuple(ticker(311, entry.underlying or entry.symbol) for entry in entries)
    return QuoteCancelRequest(
        party.session,
        party.member,
        symbols,
        origin=Origin(party.session, "Z", fields["34"]),
        quote_id=form.quote_id,
        cancel_type=form.cancel_type,
    )


def _root(entry: Fields) -> str | None:
    """The start of an OSI symbol, or the whole of a ticker."""
    return (entry.get("55") or entry.get("48") or "")[:6].strip() or None


def _entry(
    party: Party, whole: MassQuoteForm, underlying: str | None, entry: Fields
) -> Quote | Fault:
    try:
        form = EntryForm.read(entry)
        symbol = form.series(underlying)
        return _quote(party, whole.quote_id, symbol, form, whole.reenter, form.entry_id)
    except Fault as fault:
        return fault.with_traceback(None)


def _quote(
    party: Party,
    quote_id: str,
    symbol: str,
    form: PricesForm,
    reenter: bool,
    entry_id: str | None = None,
) -> Quote:
    return Quote(
        party.session,
        party.member,
        quote_id,
        symbol,
        _price(form.bid, form.bid_size, 132, 134),
        form.bid_size or 0,
        _price(form.offer, form.offer_size, 133, 135),
        form.offer_size or 0,
        reenter=reenter,
        entry_id=entry_id,
    )


def _price(price: int | None, size: int | None, price_tag: int, size_tag: int) -> int | None:
    if size:
        if price is None:
            raise missing(price_tag, f"unless {label(size_tag)} is 0")
        if not price:
            advice = f"must be 0.01 or more unless {label(size_tag)} is 0"
            raise invalid(price_tag, advice, Code.INVALID_PRICE)
        return price
    if size is None and price:
        raise missing(size_tag, f"with {label(price_tag)}")
    return None
