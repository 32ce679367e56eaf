"""Plays what a broker's log shows only the effects of: other traders, an operator, and the feed.

A script starts from an empty market. What an order got as it came in, or in its auction, is a
reaction, and a later fill is an operator's `take`. A session plays only what no reaction can.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal

from venue.cert.recording.aliases import Aliases, legs
from venue.cert.recording.conversation import NEW_ORDERS, Turn, answers, code_of, values
from venue.cert.recording.sessions import Sessions
from venue.cert.runner.fills import FILL_TYPES
from venue.cert.runner.inbox import is_leg
from venue.fix.notation.matching import series_of
from venue.fix.notation.message import Message
from venue.fix.notation.words import decimal_of
from venue.model.codes import Code
from venue.model.orders import QUANTITY_MAX

TRADER, FEED = "OTHER_SIDE", "OTHER_FEED"
_SLACK_MS = 200
_CENT = Decimal("0.01")
_NEWS = {"f2": "halt", "f3": "resume", "h2": "open", "h3": "close", "h4": "pre-open"}
#: These come of a market or a member's limits that the log does not show. Any other code is left
#: for the venue to give, so that the script tests it.
_UNSEEN = re.compile(
    r"AUCTION_IN_PROGRESS|AWAY_MARKET|CROSS_.*|LIMIT_TOO_FAR|MARKET_TOO_WIDE|MAX_.*|NOS_REFUSED"
    r"|NO_STOCK_MARKET|.*OUTSIDE_.*|REJECTED_ON_PURPOSE|RULE_201|STOP_(ELECTABLE|NOT_IMPROVED)"
    r"|THROTTLED|TRADE_RANGE"
)
_CAUSED = {"halt": (Code.HALTED,), "close": (Code.EXPIRED,)}
#: For a stock that needs a market but never trades, any price will do.
_ANY_PRICE = Decimal(50)


class OtherSide:
    def __init__(
        self, turns: list[Turn], aliases: Aliases, sessions: Sessions, cola_ms: int
    ) -> None:
        self._turns, self._aliases, self._cola_ms = turns, aliases, cola_ms
        #: The lines that go before a turn's own, and after it.
        self.before: dict[Turn, list[str]] = defaultdict(list)
        self.after: dict[Turn, list[str]] = defaultdict(list)
        #: What an operator does to a report's order just before it, with {} for the OrderID.
        self.operations: dict[Turn, str] = {}
        #: By request, the steps of its reaction.
        self.reactions: dict[Turn, list[str]] = defaultdict(list)
        self._strategies: dict[str, str] = {}
        self._entries, self._alone = _entries(turns), _one_sided(turns)
        #: By OrderID, the auction that each order began.
        self._colas = {
            order_id: ack.message.get(198)
            for order_id, (sent, ack) in self._entries.items()
            if sent.message.type == "AB" and not values(sent.message, 9370, 9373)
        }
        #: The auction, side and price of all that the log's own orders offered or got in one.
        self._in_auctions = {
            (report.get(198), _side(report), decimal_of(report.get(31 if is_fill(report) else 44)))
            for report in (turn.message for turn in turns)
            if report.type == "8" and report.get(198)
        }
        self._sessions: set[str] = set()
        #: What sets a turn off, once all else is in place.
        self._last: dict[Turn, list[str]] = defaultdict(list)
        #: The cancels that an operator gives, and so with another code.
        self.imitated: set[Turn] = set()
        if not sessions.has_feed():
            self._play_feed()
        self._start_auctions()
        self._bring_about_reports()
        for request, steps in self.reactions.items():
            name, when = (
                sessions.names[request.session],
                f'count=1 when="35={request.message.type}"',
            )
            line = f'operator react {name} {when} do="{"; ".join(steps)}"'
            self._last[request].append(line)
        for turn, lines in self._last.items():
            self.before[turn] += lines

    def declarations(self) -> Iterator[str]:
        yield from (f"strategy {name} = {text}" for text, name in self._strategies.items())
        if FEED in self._sessions:
            yield f"session {FEED} Role=feed"
        if TRADER in self._sessions:
            yield f"session {TRADER} DefaultCapacity=0"
            if self._strategies:
                yield f"member {TRADER} nos_agreement=QSR"
            yield f"{TRADER} ignore"

    def _play_feed(self) -> None:
        self._price_stocks()
        state = {"": "open"}
        for place, turn in enumerate(self._turns):
            news = turn.message
            verb = _NEWS.get(news.type + (news.get(326) or news.get(340) or ""))
            what = self._aliases.of(news) or news.get(55) or ""
            is_used = not what or self._aliases.of(news) or what in self._aliases.underlyings()
            # Every session is told, and again when it logs on.
            if verb and is_used and not turn.to_venue and state.get(what, "resume") != verb:
                state[what] = verb
                # The news may follow the cancels that it caused.
                first = place
                while first and code_of(self._turns[first - 1].message) in _CAUSED.get(verb, ()):
                    first -= 1
                self._say(self._last[self._turns[first]], FEED, f"{verb} {what}".rstrip())

    def _price_stocks(self) -> None:
        """A stock leg trades inside the stock's market, so that is set around the logged prices."""
        prices: dict[str, list[Decimal]] = defaultdict(list)
        for fill in (turn.message for turn in self._turns if is_leg(turn.message)):
            stock, price = fill.get(55) or "", decimal_of(fill.get(31))
            if price and fill.get(167) == "CS" and stock in self._aliases.underlyings():
                prices[stock].append(price.quantize(_CENT))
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
            if what := self._instrument(notice):
                name, side = f"AUCTION{turn.line_number}", _side(notice)
                order = f"{name} {side} {size} {what} @"
                if notice.get(58) == "PIXL":
                    line = f"pixl {order} market pixl-stop {price} against {name}-I"
                else:
                    line = f"order {order} {'market' if price is None else price}"
                self._say(self.before[turn], TRADER, line + _marking(notice))

    def _bring_about_reports(self) -> None:
        request = previous = news = self._turns[0]
        #: The turn that elected the stop order whose fills are now coming, and its OrderID.
        election: tuple[Turn, str | None] | None = None
        for turn in self._turns:
            report, code = turn.message, code_of(turn.message)
            if not (election and is_fill(report) and report.get(37) == election[1]):
                election = None
            if turn.to_venue:
                request = turn
            elif report.type in ("f", "h"):
                news = turn
            elif election and turn in self._alone:
                self._rest(election[0], turn, report.get(32), report.get(31))
            elif turn in self._alone:
                self._fill(turn, request, news)
            elif report.get(150) in ("D", "L") and report.get(99):
                election = self._elect(turn, previous, request), report.get(37)
            elif code == Code.POST_ONLY:
                name = self._rest(request, turn, "1", report.get(44))
                self._say(self.after[turn], TRADER, f"cancel {name}")
            elif code == Code.MASS_CANCEL and "operator" in (report.get(58) or ""):
                self.operations[turn] = "cancel_order {}"
            elif _is_refusal(report, request.message) and _is_unseen(report):
                self.reactions[request] = [_rejection(report)]
            elif report.get(150) == "5":
                self._outwait_cola(request, report)
            elif report.get(150) == "4" and not report.get(41) and _is_unseen(report):
                # It changes nothing if the order does not rest.
                self.operations[turn] = "cancel_order {}"
                self.imitated.add(turn)
            previous = turn

    def _outwait_cola(self, turn: Turn, report: Message) -> None:
        """Until its COLA is over, an order can be neither replaced nor taken."""
        if self._colas.pop(report.get(37), None):
            self.before[turn].insert(0, f"wait {self._cola_ms + _SLACK_MS} ms")

    def _fill(self, turn: Turn, request: Turn, news: Turn) -> None:
        fill = turn.message
        size, price = int(decimal_of(fill.get(32)) or 0), decimal_of(fill.get(31))
        entered, ack = self._entries.get(fill.get(37), (None, None))
        if entered and entered.message.get(9370):
            # A response trades with the order that `_start_auctions` has entered.
            return
        # A resting order trades at its limit, so it can get a better price only as it comes in.
        is_better = price != decimal_of(fill.get(44) or (entered or turn).message.get(44))
        auction = ack and ack.message.get(198)
        if entered and ack and auction and (auction == fill.get(198) or is_better):
            what = self._instrument(fill)
            if what and (fill.get(198), _against(fill), price) in self._in_auctions:
                # Only a customer is sure to get just this much beside the initiating order.
                order = f"X{turn.line_number} {_against(fill)} {size} {what} @ {price}"
                self._say(self.after[ack], TRADER, f"respond {order}{_marking(entered.message)}")
            else:
                self.reactions[entered].append(f"respond {size} @ {price}")
        elif fill.get(198) and ack and news.line_number > ack.line_number:
            # It traded in an opening.
            self._rest(news, turn, str(size), str(price))
        elif _took(fill, request.message, NEW_ORDERS):
            self.reactions[request].append(f"fill {size} @ {price}")
        elif _took(fill, request.message, {"G"}):
            self._rest(request, turn, str(size), str(price))
        elif not entered:
            # A quote has no acknowledgement to give its OrderID.
            self._rest(turn, turn, str(size), str(price))
        elif is_better and answers(fill, entered.message):
            self.reactions[entered].append(f"fill {size} @ {price}")
        else:
            self._outwait_cola(turn, fill)
            self.operations[turn] = f"take {{}} quantity={size} at_most={QUANTITY_MAX}"

    def _elect(self, turn: Turn, previous: Turn, request: Turn) -> Turn:
        """Makes a trade at the stop price, unless the log shows one. Gives the turn that does."""
        report = turn.message
        if is_fill(previous.message) and previous.message.get(60) == report.get(60):
            return request if _took(previous.message, request.message, NEW_ORDERS) else previous
        self._rest(turn, turn, "1", report.get(99))
        terms = f"1 {self._aliases.of(report)} @ {decimal_of(report.get(99))}"
        self._say(self._last[turn], TRADER, f"order E{turn.line_number} {_side(report)} {terms}")
        return turn

    def _rest(self, cause: Turn, turn: Turn, size: str | None, price: str | None) -> str:
        """Enters an order against a turn's own, ahead of all that causes the turn."""
        name, side = f"X{turn.line_number}", _against(turn.message)
        terms = f"{decimal_of(size)} {self._instrument(turn.message)} @ {decimal_of(price)}"
        self._say(self.before[cause], TRADER, f"order {name} {side} {terms}")
        return name

    def _instrument(self, message: Message) -> str | None:
        """The alias of a series or strategy."""
        if alias := self._aliases.of(message):
            return alias
        words = []
        for leg in legs(message):
            name, ratio = self._aliases.of(leg) or leg.get(55), decimal_of(leg.get(623))
            if ratio is None or not (self._aliases.of(leg) or name in self._aliases.underlyings()):
                return None
            words.append(f"{'buy' if leg.get(624) == '1' else 'sell'} {int(ratio)} {name}")
        fresh = f"STRATEGY{len(self._strategies) + 1}"
        return self._strategies.setdefault(", ".join(words), fresh) if words else None

    def _say(self, lines: list[str], session: str, text: str) -> None:
        self._sessions.add(session)
        lines.append(f"{session} {text}")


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


def _is_unseen(report: Message) -> bool:
    """Another exchange has no codes, and none of its reasons can be counted on here."""
    code = code_of(report)
    return bool(_UNSEEN.fullmatch(code)) if code else report.type == "8"


def _is_refusal(reply: Message, request: Message) -> bool:
    is_order = request.type in NEW_ORDERS | {"F", "G", "AC"}
    return is_order and (reply.get(150) == "8" or reply.type == "9") and answers(reply, request)


def _rejection(report: Message) -> str:
    reasons = (f"{tag}={it} " for tag, it in report.pairs if tag in (102, 103) and it.isdecimal())
    return f"reject {''.join(reasons)}58={code_of(report) or 'AS_LOGGED'}"


def _side(message: Message) -> str:
    return "sell" if message.get(54) in ("2", "5", "6", "C") else "buy"


def _against(message: Message) -> str:
    return "sell" if _side(message) == "buy" else "buy"


def _is_stock(leg: Message) -> bool:
    return series_of(leg) is None


def _marking(message: Message) -> str:
    stocks = filter(_is_stock, legs(message))
    return " ReversalMarking=Sell" if any(leg.get(624) == "1" for leg in stocks) else ""


def _took(fill: Message, request: Message, types: Collection[str]) -> bool:
    """Whether the order traded as it came in. With no liquidity flag, it may have."""
    added = fill.get(851) == "1" or fill.get(9882) == "A"
    return not added and request.type in types and answers(fill, request)
