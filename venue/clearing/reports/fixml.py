"""The clearing file: a day's entries as FIXML TradeCaptureReports, in a batch for each member."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from xml.sax.saxutils import quoteattr

from sqlalchemy import Connection

from venue.model.clearing import AccountType, Share
from venue.model.instruments import parse_osi
from venue.model.text import readable
from venue.store.reading.trades import (
    SHARES_PER_CONTRACT,
    Entry,
    entries,
    entry_counts,
    stored_split,
)

_SENDER = "VENUE"
_NAMESPACE = "http://www.fixprotocol.org/FIXML-5-0-SP2"
_REPORTS_PER_WRITE = 1000
_TRANSACTION_TYPES = {"trade": 0, "bust": 1, "correction": 2}
_EXECUTING_FIRM, _GIVE_UP_FIRM, _CONTRA_FIRM, _CUSTOMER_ACCOUNT = 1, 14, 17, 24
_ACCOUNT_TYPE, _EXCHANGE_FEES = 26, 4
_OCC_LETTERS = {AccountType.CUSTOMER: "C", AccountType.FIRM: "F", AccountType.MARKET_MAKER: "M"}
#: XML cannot hold these, even escaped.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_IN_ID = re.compile("[^A-Za-z0-9.-]")


def clearing_file(connection: Connection, day: date, member: str | None) -> Iterator[str]:
    """For the counts to be right while the venue trades, the connection must be REPEATABLE READ."""
    counts = entry_counts(connection, day, member)
    if member is not None:
        counts.setdefault(member, 0)
    found, sent_at = entries(connection, day, member), _timestamp(datetime.now(UTC))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield _start("FIXML", {"xmlns": _NAMESPACE, "v": "FIX.5.0SP2"}) + ">\n"
    # The schema wants a batch even on a day with no trades.
    for name, count in (counts or {"": 0}).items():
        # An ID is an XML name, which cannot begin with a digit or hold every character.
        batch_id = "-".join(filter(None, (_SENDER, str(day), _NOT_IN_ID.sub(_coded, name))))
        yield _start("Batch", {"ID": batch_id, "TotMsg": count}) + ">\n"
        yield _element("Hdr", SID=_SENDER, TID=name or None, Snt=sent_at) + "\n"
        # The file is written in parts, so that memory does not grow with it.
        own = islice(found, count)
        while reports := [_report(entry, day) for entry in islice(own, _REPORTS_PER_WRITE)]:
            yield "\n".join(reports) + "\n"
        yield "</Batch>\n"
    yield "</FIXML>\n"


def _report(entry: Entry, day: date) -> str:
    is_bust = entry.action == "bust"
    side_id = f"{entry.trade_id}-{entry.side[0].upper()}"
    replaces = entry.version if is_bust else entry.old_version
    return _element(
        "TrdCaptRpt",
        _instrument(entry.symbol),
        _side(entry),
        RptID=f"{side_id}-{'X' if is_bust else entry.version}",
        RptRefID=None if replaces is None else f"{side_id}-{replaces}",
        TrdID=entry.trade_id,
        LinkID=entry.package_id,
        TransTyp=_TRANSACTION_TYPES[entry.action],
        RptTyp=0,
        TrdTyp=0,
        MtchStat=0,
        LastQty=entry.quantity,
        LastPx=entry.price,
        LastMkt=entry.market,
        TrdDt=entry.trade_date,
        BizDt=day,
        TxnTm=_timestamp(entry.time),
    )


@lru_cache(maxsize=16_384)
def _instrument(symbol: str) -> str:
    series = parse_osi(symbol)
    if series is None:
        return _element("Instrmt", Sym=symbol, CFI="ESXXXX", SecTyp="CS")
    return _element(
        "Instrmt",
        Sym=series.root,
        ID=series.osi,
        Src=8,
        CFI="OCASPS" if series.is_call else "OPASPS",
        SecTyp="OPT",
        MMY=f"{series.expiry:%Y%m%d}",
        MatDt=series.expiry,
        StrkPx=Decimal(series.strike_e3) / 1000,
        PutCall=int(series.is_call),
        Mult=SHARES_PER_CONTRACT,
    )


def _side(entry: Entry) -> str:
    account_type = _element("Sub", ID=_OCC_LETTERS[entry.account_type], Typ=_ACCOUNT_TYPE)
    parts = [_element("Pty", account_type, ID=entry.member, R=_EXECUTING_FIRM)]
    others = {
        _GIVE_UP_FIRM: entry.clearing_firm,
        _CONTRA_FIRM: entry.contra_member,
        _CUSTOMER_ACCOUNT: entry.account,
    }
    parts += (_element("Pty", ID=name, R=role) for role, name in others.items() if name)
    if entry.fee is not None:
        amount = -entry.fee if entry.action == "bust" else entry.fee
        parts.append(_element("MiscFees", Amt=amount, Curr="USD", Typ=_EXCHANGE_FEES))
    return _element(
        "RptSide",
        *parts,
        *map(_share, stored_split(entry.split)),
        _element("TrdRptOrdDetl", OrdID=entry.order_id, ClOrdID=entry.clordid),
        Side=1 if entry.side == "buy" else 2,
        PosEfct=entry.open_close,
    )


def _share(share: Share) -> str:
    firm = [_element("Pty", ID=share.clearing_firm, R=_GIVE_UP_FIRM)] if share.clearing_firm else []
    # The schema has no place here for a share's own open or close flag but its text.
    flag = share.open_close and f"PosEfct={share.open_close}"
    return _element("Alloc", *firm, Acct=share.account, Qty=share.quantity, Txt=flag)


def _element(name: str, /, *children: str, **attributes: object) -> str:
    """As text. Building a tree and then writing it takes twice as long."""
    start = _start(name, attributes)
    return f"{start}>{''.join(children)}</{name}>" if children else f"{start} />"


def _start(name: str, attributes: dict[str, object]) -> str:
    start = f"<{name}"
    for key, value in attributes.items():
        if isinstance(value, str):
            start += f" {key}={_quoted(value)}"
        elif value is not None:
            start += f' {key}="{value!s}"'
    return start


@lru_cache(maxsize=16_384)
def _quoted(text: str) -> str:
    return quoteattr(_NOT_XML.sub("\ufffd", readable(text)))


def _coded(character: re.Match[str]) -> str:
    return f"_{ord(character[0]):X}_"


def _timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
