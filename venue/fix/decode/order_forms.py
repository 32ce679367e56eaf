"""The fields of orders, replaces and cancels.

A field that has the name of a term of `NewOrder` is copied to it, and a replace that leaves it out
keeps it. `orders` needs no line for such a field.
"""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from venue.fix.decode import values
from venue.fix.decode.forms import Form
from venue.fix.decode.instruments import InstrumentForm, LegForm, ticker
from venue.fix.decode.values import NetCents, Text, one_of
from venue.fix.faults import invalid
from venue.fix.spec import label
from venue.fix.text.vocabulary import CLEARING_FIRM_ROLE, PIXL, QCC


class PartyForm(Form):
    party_id: str | None = Field(None, alias="448")
    role: str | None = Field(None, alias="452")


class ClearingPartyForm(Form):
    party_id: Text = Field(alias="448")


class SideForm(Form):
    """What each of two paired orders has of its own."""

    clordid: Text = Field(alias="11")
    side: values.OrderSide | None = Field(None, alias="54")
    quantity: values.Quantity | None = Field(None, alias="38")
    capacity: values.Capacity | None = Field(None, alias="204")
    rule_80a: str | None = Field(None, alias="47")
    order_capacity: str | None = Field(None, alias="528")
    restrictions: str | None = Field(None, alias="529")
    account_type: str | None = Field(None, alias="581")
    customer_type: str | None = Field(None, alias="582")
    trading_capacity: str | None = Field(None, alias="1815")
    clearing_account_type: str | None = Field(None, alias="1816")
    account: Text | None = Field(None, alias="1")
    open_close: values.OpenClose | None = Field(None, alias="77")
    clearing_firm: Text | None = Field(None, alias="439")
    parties: Sequence[PartyForm] = Field((), alias="453")
    reversal_marking: values.SaleMarking = Field(None, alias="9377")

    def clearing_party(self) -> str | None:
        """Other parties are ignored, so only this one's ID is checked."""
        for party in self.parties:
            if party.role == CLEARING_FIRM_ROLE:
                firm = ClearingPartyForm.read({"448": party.party_id or ""}).party_id
                if self.clearing_firm not in (None, firm):
                    raise invalid(439, f"disagrees with the clearing firm in {label(448)}")
                return firm
        return self.clearing_firm


class TermsForm(InstrumentForm, SideForm):
    is_market: values.IsMarket | None = Field(None, alias="40")
    price: NetCents | None = Field(None, alias="44")
    time_in_force: values.TimeInForce | None = Field(None, alias="59")
    instructions: values.Instructions = Field((), alias="18")
    legs: Sequence[LegForm] | None = Field(None, alias="555")
    do_not_auction: Annotated[bool, one_of(9368, {"D": True})] = Field(False, alias="9368")
    auction_id: values.VenueId | None = Field(None, alias="9370")
    nwt_at_market: Annotated[bool, one_of(9371, {"1": True, "2": False})] | None = Field(
        None, alias="9371"
    )
    nwt: NetCents | None = Field(None, alias="9372")
    auction_type: Annotated[str, one_of(9373, PIXL + QCC)] | None = Field(None, alias="9373")
    stop: NetCents | None = Field(None, alias="20004")


class OrderForm(TermsForm):
    quantity: values.Quantity = Field(alias="38")
    is_market: values.IsMarket = Field(alias="40")


class PixlForm(OrderForm):
    initiating_clordid: Text = Field(alias="20001")
    initiating_capacity: values.Capacity = Field(alias="20002")
    initiating_account: Text | None = Field(None, alias="20003")


class ReplaceForm(TermsForm):
    orig_clordid: Text = Field(alias="41")
    order_id: values.OrderId = Field(None, alias="37")


class CancelForm(Form):
    clordid: Text = Field(alias="11")
    orig_clordid: Text = Field(alias="41")
    order_id: values.OrderId = Field(None, alias="37")


class ScopeForm(InstrumentForm):
    """Which orders a mass cancel or a mass status request is about."""

    underlying: Text | None = Field(None, alias="311")
    side: values.PlainSide | None = Field(None, alias="54")

    def scope(self, request_type: str) -> str | None:
        if request_type == "1":
            return self.series()
        if request_type == "2":
            return ticker(311, self.underlying or self.symbol)
        return None


class MassCancelForm(ScopeForm):
    clordid: Text = Field(alias="11")
    request_type: Annotated[str, one_of(530, "127")] = Field(alias="530")
