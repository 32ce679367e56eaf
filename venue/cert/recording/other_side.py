"""Plays what a broker's log shows only the effects of: other traders, and the feed.

A script starts from an empty market. So each fill whose other side is not in the log gets an order
of the same size and price: resting before the order that took it, responding to its auction, or
arriving to trade with it. Those orders are a customer's, since customers are filled first.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from venue.cert.recording.aliases import Aliases, legs
from venue.cert.recording.conversation import NEW_ORDERS, Turn, answers, code_of, values
from venue.cert.runner.fills import FILL_TYPES
from venue.cert.runner.inbox import is_leg
from venue.fix.notation.matching import series_of
from venue.fix.notation.message import Message
from venue.fix.notation.words import decimal_of
from venue.model.codes import Code

TRADER, FEED = "OTHER_SIDE", "OTHER_FEED"
_CENT = Decimal("0.01")
_CAN_TAKE = NEW_ORDERS | {"G", "AC"}
_NEWS = {("f", "2"): "halt", ("f", "3"): "resume", ("h", "2"): "open", ("h", "3"): "close"}
_CAUSED = {"halt": (Code.HALTED,), "close": (Code.EXPIRED,)}
#: For a stock that needs a market but never trades, any price will do.
_ANY_PRICE = Decimal(50)


@dataclass
class _Order:
    side: str
    size: Decimal
    #: The instrument, the price and what else the order needs.
    terms: str


class OtherSide:
    def __init__(self, turns: list[Turn], aliases: Aliases, has_feed: bool) -> None:
        self._turns, self._aliases = turns, aliases
        #: The lines that go before a turn's own, and after it.
        self.before: dict[Turn, list[str]] = defaultdict(list)
        self.after: dict[Turn, list[str]] = defaultdict(list)
        #: The auctions that it responds to, whose IDs must be captured.
        self.auctions: set[str] = set()
        self._strategies: dict[str, str] = {}
        self._orders: list[tuple[list[str], _Order]] = []
        self._last_arrival: tuple[str | None, _Order] | None = None
        self._entries = _entries(turns)
        self._sessions: set[str] = set()
        if not has_feed:
            self._play_feed()
        self._start_auctions()
        self._trade()

    def declarations(self) -> Iterator[str]:
        yield from (f"strategy {name} = {text}" for text, name in self._strategies.items())
        if FEED in self._sessions:
            yield f"session {FEED} Role=feed"
        if TRADER in self._sessions:
            yield f"session {TRADER} DefaultCapacity=0"
            if self._strategies:
                classes = " ".join(self._aliases.underlyings())
                yield f'member {TRADER} nos_agreement=QSR market_maker="{classes}"'
            yield f"{TRADER} ignore"

    def _play_feed(self) -> None:
        self._price_stocks()
        state = {"": "open"}
        for place, turn in enumerate(self._turns):
            news = turn.message
            verb = _NEWS.get((news.type, news.get(326) or news.get(340) or ""))
            what = self._aliases.of(news) or news.get(55) or ""
            is_used = not what or self._aliases.of(news) or what in self._aliases.underlyings()
            # Every session is told, and again when it logs on.
            if verb and is_used and not turn.to_venue and state.get(what, "resume") != verb:
                state[what] = verb
                # The news may follow the cancels that it caused.
                first = place
                while first and code_of(self._turns[first - 1].message) in _CAUSED.get(verb, ()):
                    first -= 1
                self._say(self.before[self._turns[first]], FEED, f"{verb} {what}".rstrip())

    def _price_stocks(self) -> None:
        """A stock leg trades inside the stock's market, so that is set around the logged prices."""
        prices: dict[str, list[Decimal]] = defaultdict(list)
        for fill in (turn.message for turn in self._turns if is_leg(turn.message)):
            stock, price = fill.get(55) or "", decimal_of(fill.get(31))
            if price and fill.get(167) == "CS" and stock in self._aliases.underlyings():
                prices[stock].append(price.quantize(_CENT))
        if not any(code_of(turn.message) == Code.NO_STOCK_MARKET for turn in self._turns):
            for leg in (leg for turn in self._turns for leg in legs(turn.message)):
                if _is_stock(leg) and (stock := leg.get(55) or "") in self._aliases.underlyings():
                    prices.setdefault(stock, [_ANY_PRICE])
        for stock, traded in prices.items():
            market = f"bid {min(traded) - _CENT} offer {max(traded) + _CENT}"
            self._say(self.before[self._turns[0]], FEED, f"stock {stock} {market}")

    def _start_auctions(self) -> None:
        """Starts each auction of another member's that the broker responded to."""
        joined = {turn.message.get(9370) for turn in self._turns if turn.to_venue}
        entries = self._entries.values()
        joined -= {ack.message.get(198) for sent, ack in entries if not sent.message.get(9370)}
        for turn in self._turns:
            notice, auction = turn.message, turn.message.get(131)
            size, price = decimal_of(notice.get(38)), decimal_of(notice.get(44))
            if notice.type != "R" or auction not in joined or size is None:
                continue
            joined.remove(auction)
            if what := self._instrument(notice, notice):
                name, side = f"AUCTION{turn.line_number}", _side(notice)
                order = f"{name} {side} {size} {what} @"
                if notice.get(58) == "PIXL":
                    line = f"pixl {order} market pixl-stop {price} against {name}-I"
                else:
                    line = f"order {order} {'market' if price is None else price}"
                self._say(self.before[turn], TRADER, line + _marking(notice))

    def _trade(self) -> None:
        alone = _one_sided(self._turns)
        request = None
        for turn in self._turns:
            if turn.to_venue:
                request = turn
            elif turn in alone:
                self._fill(turn, request, self._entries.get(turn.message.get(37)))
        for number, (lines, order) in enumerate(self._orders, 1):
            self._say(lines, TRADER, f"order X{number} {order.side} {order.size} {order.terms}")

    def _fill(self, turn: Turn, request: Turn | None, entry: tuple[Turn, Turn] | None) -> None:
        fill = turn.message
        what = self._instrument(fill, entry[0].message if entry else fill)
        size, price = decimal_of(fill.get(32)), decimal_of(fill.get(31))
        if not what or size is None or price is None:
            return
        side = "sell" if _side(fill) == "buy" else "buy"
        terms = f"{what} @ {price}{_marking(entry[0].message if entry else fill)}"
        direct = terms + (" dna" if fill.get(442) == "3" else "")
        auction = fill.get(198)
        if entry and entry[0].message.get(9370):
            # A response trades with the order that `_start_auctions` has entered.
            return
        if entry and auction and auction.isalnum() and entry[1].message.get(198) == auction:
            self.auctions.add(auction)
            # Only a market maker may sweep a COLA.
            capacity = "" if _is_pixl(entry[0]) else " market-maker"
            order = _Order(side, size, f"{terms}{capacity} AuctionID=${auction_variable(auction)}")
            self._orders.append((self.after[entry[1]], order))
        elif request and _took(fill, request.message):
            self._orders.append((self.before[request], _Order(side, size, direct)))
        else:
            self._arrive(turn, _Order(side, size, f"{direct} ioc"))

    def _arrive(self, turn: Turn, order: _Order) -> None:
        """Fills at one price and one time came of one order, which the book shared out."""
        time, last = turn.message.get(60), self._last_arrival
        if (
            last
            and time
            and (last[0], last[1].side, last[1].terms) == (time, order.side, order.terms)
        ):
            last[1].size += order.size
        else:
            self._last_arrival = (time, order)
            self._orders.append((self.before[turn], order))

    def _instrument(self, report: Message, request: Message) -> str | None:
        """The alias of a series or strategy. Plain FIX 4.2 has legs only on the request."""
        if alias := self._aliases.of(report):
            return alias
        words = []
        for leg in legs(report) or legs(request):
            name, ratio = self._aliases.of(leg) or leg.get(55), decimal_of(leg.get(623))
            if ratio is None or not (self._aliases.of(leg) or name in self._aliases.underlyings()):
                return None
            words.append(f"{'buy' if leg.get(624) == '1' else 'sell'} {int(ratio)} {name}")
        fresh = f"STRATEGY{len(self._strategies) + 1}"
        return self._strategies.setdefault(", ".join(words), fresh) if words else None

    def _say(self, lines: list[str], session: str, text: str) -> None:
        self._sessions.add(session)
        lines.append(f"{session} {text}")


def auction_variable(auction: str) -> str:
    return f"auction_{auction}"


def is_fill(report: Message) -> bool:
    is_new = report.get(20) in (None, "0")
    return report.type == "8" and report.get(150) in FILL_TYPES and is_new and not is_leg(report)


def trade_tag(report: Message) -> int:
    """Plain FIX 4.2 has no SecondaryExecID."""
    return 376 if report.get(376) and not report.get(527) else 527


def _entries(turns: list[Turn]) -> dict[str | None, tuple[Turn, Turn]]:
    """By OrderID, the request that entered each order, and its acknowledgement."""
    entries: dict[str | None, tuple[Turn, Turn]] = {}
    request = None
    for turn in turns:
        if turn.to_venue:
            request = turn
        elif request and turn.message.get(150) == "0" and answers(turn.message, request.message):
            entries[turn.message.get(37)] = (request, turn)
    return entries


def _one_sided(turns: list[Turn]) -> set[Turn]:
    """The fills whose other side is not in the log. A strategy may have traded leg by leg."""
    #: For each trade, by OrderID, the fill that it is part of.
    trades: dict[object, dict[str | None, Turn]] = defaultdict(dict)
    latest: dict[str | None, Turn] = {}
    for turn in turns:
        report, order_id = turn.message, turn.message.get(37)
        if is_fill(report):
            latest[order_id] = turn
        if (is_fill(report) or is_leg(report)) and order_id in latest:
            trades[_trade_of(report)][order_id] = latest[order_id]
    paired = {fill for sides in trades.values() if len(sides) > 1 for fill in sides.values()}
    return {turn for turn in turns if is_fill(turn.message)} - paired


def _trade_of(fill: Message) -> object:
    """What the two sides of a trade share: its ID, or failing that its time, size and price."""
    return fill.get(trade_tag(fill)) or tuple(values(fill, 31, 32, 55, 60))


def _side(message: Message) -> str:
    return "sell" if message.get(54) in ("2", "5", "6", "C") else "buy"


def _is_stock(leg: Message) -> bool:
    return series_of(leg) is None


def _marking(message: Message) -> str:
    stocks = filter(_is_stock, legs(message))
    return " ReversalMarking=Sell" if any(leg.get(624) == "1" for leg in stocks) else ""


def _took(fill: Message, request: Message) -> bool:
    """Whether the order traded as it came in. With no liquidity flag, it may have."""
    added = fill.get(851) == "1" or fill.get(9882) == "A"
    return not added and request.type in _CAN_TAKE and answers(fill, request)


def _is_pixl(request: Turn) -> bool:
    return request.message.type in ("s", "E", "EB") or request.message.get(9373) == "P"
