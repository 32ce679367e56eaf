"""The parts of an order's row, and of its executions' rows, that are copied from the order."""

from venue.model.orders import NewOrder, Order
from venue.model.prices import format_cents
from venue.store import tables
from venue.store.formats.rows import Row
from venue.store.formats.values import dollars, timestamp_text
from venue.store.writing import batch

_terms_row, _progress_row, _detail_row = batch.TERMS.row, batch.PROGRESS.row, batch.DETAIL.row
_NO_CONDITIONS = batch.CONDITIONS.row()


def terms_row(terms: NewOrder) -> Row:
    return _terms_row(
        clordid=terms.clordid,
        quantity=terms.quantity,
        price=dollars(terms.price_cents),
        capacity=terms.capacity,
        time_in_force=terms.time_in_force,
        iso=terms.iso,
        all_or_none=terms.all_or_none,
        do_not_auction=terms.do_not_auction,
        account=terms.account,
        open_close=terms.open_close,
        clearing_firm=terms.clearing_firm,
        reversal_marking=terms.reversal_marking,
        pair_id=terms.pair_id,
    ) + _conditions_row(terms)


def _conditions_row(terms: NewOrder) -> Row:
    if not terms.is_special:
        return _NO_CONDITIONS
    return batch.CONDITIONS.row(
        trigger_price=dollars(terms.trigger_cents),
        expire_time=timestamp_text(terms.expire_ns) if terms.expire_ns else None,
        **{name: getattr(terms, name) or None for name in tables.CONDITIONS_AS_GIVEN},
    )


def progress_row(order: Order) -> Row:
    terms = order.terms
    return _progress_row(
        auction_id=order.auction_id,
        priority=order.priority,
        status=order.status,
        leaves=order.leaves,
        filled=order.filled,
        notional=format_cents(order.notional_cents),
        shown=min(order.shown, order.leaves) if terms.display_quantity else None,
        elected=None if terms.trigger_cents is None else order.elected,
        routed=order.routed if terms.routing else None,
        bound=None if order.bound_cents is None else format_cents(order.bound_cents),
    )


def detail_of_terms(terms: NewOrder) -> Row:
    """What an order's history keeps of its terms, at its entry and at each replace."""
    return _detail_row(
        quantity=terms.quantity,
        price=dollars(terms.price_cents),
        trigger_price=terms.trigger_cents and dollars(terms.trigger_cents),
    )
