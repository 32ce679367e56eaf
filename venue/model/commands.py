"""Everything that can be asked of the engine. Every dialect decodes to these."""

from dataclasses import dataclass, field
from datetime import date

from venue.model.away import AwayConditions, AwayQuote
from venue.model.clearing import Booking
from venue.model.market import Market
from venue.model.orders import NewOrder, Order, Side
from venue.model.prices import E4_PER_CENT, Bbo


@dataclass(slots=True)
class NewPixl:
    """A PIXL order and its initiating order, which has the same instrument and the other side."""

    agency: NewOrder
    initiating: NewOrder
    nwt_cents: int | None = None
    nwt_at_market: bool = False
    #: Makes the pair a qualified contingent cross, which trades at once with no auction.
    qcc: bool = field(default=False, kw_only=True)


@dataclass(slots=True)
class Cancel:
    session: str
    member: str
    clordid: str
    orig_clordid: str
    #: The OrderID, if the request gave one. It must be that of the order with `orig_clordid`.
    order_id: int | None = field(default=None, kw_only=True)


@dataclass(slots=True)
class Replace:
    """New terms for an order. For an initiating order, a better stop or NWT."""

    orig_clordid: str
    terms: NewOrder
    nwt_cents: int | None = None
    nwt_at_market: bool = False
    #: Fields of `terms` that the message left out. They keep the order's present values.
    unstated: tuple[str, ...] = ()
    #: As in `Cancel`.
    order_id: int | None = field(default=None, kw_only=True)


@dataclass(slots=True)
class Quote:
    """Replaces the member's quote in a series. A side of size 0 is removed."""

    session: str
    member: str
    quote_id: str
    symbol: str
    bid_cents: int | None
    bid_size: int
    offer_cents: int | None
    offer_size: int
    #: The market maker says that it is back, after its quotes in the class were pulled.
    reenter: bool = field(default=False, kw_only=True)
    #: Its name within a mass quote, to be echoed.
    entry_id: str | None = field(default=None, kw_only=True)


@dataclass(slots=True)
class MarketQuote(Quote):
    """A quote that is the away market too. Both move before anything else can act on either."""


@dataclass(slots=True)
class MassQuote:
    """Several quotes, each accepted or rejected on its own, in order."""

    quotes: tuple[Quote, ...]
    #: Entries that could not be read as quotes, for the record.
    unreadable: "tuple[Refuse, ...]" = field(default=(), kw_only=True)


@dataclass(slots=True)
class CancelQuotes:
    """Removes a member's quotes in these series or classes, or everywhere if none is named."""

    session: str
    member: str
    symbols: tuple[str, ...] = ()


@dataclass(slots=True)
class MassCancel:
    """Cancels whichever of a member's orders can be cancelled and match every filter given."""

    member: str
    session: str | None = None
    #: A series, or an underlying for its whole class.
    symbol: str | None = None
    side: Side | None = None
    #: An operator's mass cancel removes the member's quotes too.
    by_operator: bool = False
    #: Narrows it to one order, and spares the quotes.
    order_id: int | None = field(default=None, kw_only=True)


@dataclass(slots=True)
class Disconnect:
    """A session has gone. Its quotes go with it, and its day orders if `cancel_orders`."""

    session: str
    cancel_orders: bool


@dataclass(slots=True)
class Refuse:
    """A message that was refused before it reached the rules. The engine only records it."""

    session: str
    member: str | None
    clordid: str | None
    symbol: str | None
    code: str
    text: str


@dataclass(slots=True)
class AwayMarket:
    symbol: str
    bbo_cents: Bbo
    #: Each exchange's prices and sizes. With none, `bbo_cents` stands for any size.
    quotes: tuple[AwayQuote, ...] = field(default=(), kw_only=True)


@dataclass(slots=True)
class StockUpdate:
    """News of a stock. What is None is unchanged; `trades_e4` are prints, in order."""

    symbol: str
    nbbo_e4: Bbo | None = None
    trades_e4: tuple[int, ...] = ()
    previous_close_e4: int | None = None
    #: The listing market's word on Rule 201's restriction, which it may set or lift.
    restricted: bool | None = field(default=None, kw_only=True)


@dataclass(slots=True)
class WithdrawPrices:
    """Whoever gave these series' away markets, or these stocks' NBBOs, has gone."""

    symbols: tuple[str, ...]


@dataclass(slots=True)
class SetHalt:
    """Halts or resumes a series, or a stock and with it its class."""

    symbol: str
    halted: bool
    #: As in `StockUpdate`, since one message may say both.
    restricted: bool | None = field(default=None, kw_only=True)
    #: When the listing market halted the stock, if the feed says. 0 if that could not be read.
    halted_ns: int | None = field(default=None, kw_only=True)

    def void_from_ns(self, now_ns: int, market: Market) -> int | None:
        """The time from which the class's trades are void. None if the halt has no time, or one
        too old to act on."""
        if self.halted_ns is None or now_ns - self.halted_ns > market.late_halt_ms * 10**6:
            return None
        return self.halted_ns


@dataclass(slots=True)
class OpenMarket:
    """The calendar gives the dates. A feed or an operator leaves them to the engine."""

    trade_date: date | None = None
    previous_date: date | None = None
    close_ns: int | None = None


@dataclass(slots=True)
class PreOpen:
    """Takes orders and quotes, and trades nothing until `OpenMarket`. The calendar gives times."""

    trade_date: date | None = None
    previous_date: date | None = None
    close_ns: int | None = None
    open_ns: int | None = None


@dataclass(slots=True)
class BlockMember:
    """The kill switch. Blocking cancels all that can be cancelled."""

    member: str
    blocked: bool


@dataclass(slots=True)
class SetAwayConditions:
    conditions: AwayConditions


@dataclass(slots=True)
class Reconfigure:
    """New settings. Orders whose series or member has left them are cancelled."""

    market: Market


@dataclass(slots=True)
class CloseMarket:
    pass


@dataclass(slots=True)
class SetNosRefusal:
    """Makes NOS refuse every execution in a stock, or stop doing so."""

    symbol: str
    refusing: bool


@dataclass(slots=True)
class RecordedFill:
    """A fill as the database holds it. `order` is its order as last stored."""

    order: Order
    exec_id: int
    trade_id: int
    quantity: int
    price_e4: int
    auction_id: int | None
    #: For a leg's fill, the leg and the side really traded.
    leg_symbol: str | None = None
    leg_side: Side | None = None
    trade_date: date | None = None
    #: None for a complex order's fill as a whole, which is not a trade.
    booking: Booking | None = None
    fee_e4: int | None = None
    package_id: int | None = None
    #: How many times the trade has been corrected, and the ExecID that last corrected this fill.
    version: int = 0
    corrected_by: int | None = None
    #: Once a leg's price is adjusted, a net price may have more decimals than `price_e4` holds.
    exact_cents: int | None = None
    #: The away exchange of a routed fill.
    market: str | None = None
    #: The last version that changed the price or this side's booking.
    told_version: int = 0

    @property
    def notional_cents(self) -> int:
        rounded = self.quantity * self.price_e4 // E4_PER_CENT
        return rounded if self.exact_cents is None else self.exact_cents


@dataclass(slots=True)
class Bust:
    """Breaks a trade, with every leg and both sides. Busted contracts do not work again."""

    trade_ids: tuple[int, ...]
    fills: tuple[RecordedFill, ...]
    operator: str
    reason: str


@dataclass(slots=True)
class CorrectedFill:
    #: As it now stands.
    fill: RecordedFill
    #: What the correction adds to its order's notional.
    change_cents: int
    text: str


@dataclass(slots=True)
class Correct:
    """The next version of one trade, and every fill that is reported again for it."""

    trade_id: int
    version: int
    price_e4: int
    buy: Booking
    sell: Booking
    #: The side whose booking has changed, or None if the price has.
    side: Side | None
    fills: tuple[CorrectedFill, ...]
    operator: str
    reason: str
    #: The member's allocation that makes it, and whether that takes the side or lets it go.
    alloc_id: str | None = field(default=None, kw_only=True)
    is_allocated: bool = field(default=False, kw_only=True)


@dataclass(slots=True)
class Allocate:
    """A member books its fills again, all at once. One that it has sent before changes none."""

    session: str
    alloc_id: str
    trade_date: date
    corrections: tuple[Correct, ...]

    @property
    def fills(self) -> list[CorrectedFill]:
        return [fill for each in self.corrections for fill in each.fills]


@dataclass(slots=True)
class Timer:
    """Does whatever is due: ends auctions, expires orders, routes, and goes on with an opening."""


@dataclass(slots=True)
class EndAuction:
    """Ends a running auction as its timer would: this one, or else the next that is due."""

    auction_id: int | None = None


@dataclass(slots=True)
class Interrupt:
    """The venue is stopping, or has just come back.

    Quotes and responses go, a PIXL ends as on a halt, a COLA's orders go to the CBOOK, and
    orders whose series or member is no longer listed are cancelled.
    """


Command = (
    NewOrder
    | NewPixl
    | Cancel
    | Replace
    | Quote
    | MarketQuote
    | MassQuote
    | CancelQuotes
    | MassCancel
    | Disconnect
    | Refuse
    | AwayMarket
    | StockUpdate
    | WithdrawPrices
    | SetHalt
    | OpenMarket
    | PreOpen
    | CloseMarket
    | BlockMember
    | SetAwayConditions
    | Reconfigure
    | SetNosRefusal
    | Bust
    | Correct
    | Allocate
    | Timer
    | EndAuction
    | Interrupt
)


def symbols_entered(command: Command) -> list[str]:
    """The series and stocks in which a command brings new interest, or new terms for it."""
    if isinstance(command, Quote):
        return [command.symbol]
    if isinstance(command, MassQuote):
        return [quote.symbol for quote in command.quotes]
    if isinstance(command, NewPixl):
        return symbols_entered(command.agency)
    if isinstance(command, Replace):
        return symbols_entered(command.terms)
    if isinstance(command, NewOrder):
        return [leg.symbol for leg in command.legs] or [command.symbol]
    return []


def restated_orders(command: Bust | Correct | Allocate) -> set[int]:
    """The IDs of the orders whose fills it reports again."""
    fills = command.fills if isinstance(command, Bust) else (it.fill for it in command.fills)
    return {fill.order.order_id for fill in fills}
