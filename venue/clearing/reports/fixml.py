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
_NOT_PLAIN = re.compile('[^ -~]|["&<>]')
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
    """Written out, as building each element takes several times as long."""
    is_bust = entry.action == "bust"
    side_id = f"{entry.trade_id}-{entry.side[0].upper()}"
    replaces = entry.version if is_bust else entry.old_version
    reference = "" if replaces is None else f' RptRefID="{side_id}-{replaces}"'
    return (
        f'<TrdCaptRpt RptID="{side_id}-{"X" if is_bust else entry.version}"{reference}'
        f' TrdID="{entry.trade_id}"{_attribute("LinkID", entry.package_id)}'
        f' TransTyp="{_TRANSACTION_TYPES[entry.action]}" RptTyp="0" TrdTyp="0" MtchStat="0"'
        f' LastQty="{entry.quantity}" LastPx="{entry.price!s}"{_attribute("LastMkt", entry.market)}'
        f' TrdDt="{entry.trade_date!s}" BizDt="{day!s}" TxnTm="{_timestamp(entry.time)}">'
        f"{_instrument(entry.symbol)}{_side(entry)}</TrdCaptRpt>"
    )


@lru_cache(maxsize=65_536)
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
        MMY=str(series.expiry).replace("-", ""),
        MatDt=series.expiry,
        StrkPx=Decimal(series.strike_e3) / 1000,
        PutCall=int(series.is_call),
        Mult=SHARES_PER_CONTRACT,
    )


def _side(entry: Entry) -> str:
    parts = _parties(
        entry.member, entry.account_type, entry.clearing_firm, entry.contra_member, entry.account
    )
    if entry.fee is not None:
        amount = -entry.fee if entry.action == "bust" else entry.fee
        parts += f'<MiscFees Amt="{amount!s}" Curr="USD" Typ="{_EXCHANGE_FEES}" />'
    return (
        f'<RptSide Side="{1 if entry.side == "buy" else 2}"'
        f"{_attribute('PosEfct', entry.open_close)}>"
        f"{parts}{''.join(map(_share, stored_split(entry.split)))}<TrdRptOrdDetl"
        f"{_attribute('OrdID', entry.order_id)}{_attribute('ClOrdID', entry.clordid)} /></RptSide>"
    )


@lru_cache(maxsize=16_384)
def _parties(member: str, account_type: AccountType, *others: str | None) -> str:
    letter = _element("Sub", ID=_OCC_LETTERS[account_type], Typ=_ACCOUNT_TYPE)
    roles = zip((_GIVE_UP_FIRM, _CONTRA_FIRM, _CUSTOMER_ACCOUNT), others, strict=True)
    named = (_element("Pty", ID=name, R=role) for role, name in roles if name)
    return _element("Pty", letter, ID=member, R=_EXECUTING_FIRM) + "".join(named)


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
    return f"<{name}{''.join(map(_attribute, attributes, attributes.values()))}"


def _attribute(name: str, value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str) and _NOT_PLAIN.search(value):
        return f" {name}=" + quoteattr(_NOT_XML.sub("\ufffd", readable(value)))
    return f' {name}="{value!s}"'


def _coded(character: re.Match[str]) -> str:
    return f"_{ord(character[0]):X}_"


def _timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
