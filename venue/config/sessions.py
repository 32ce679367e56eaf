"""One FIX session's settings, and the key that gives each."""

from typing import Annotated, Literal

from argon2 import extract_parameters
from argon2.exceptions import InvalidHashError
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from venue.config.problems import shown
from venue.config.values import LOOPBACK, Host, Lower, Name, Port, Upper
from venue.model.orders import Capacity

FIELD_OF_KEY = {
    "BeginString": "begin_string",
    "SenderCompID": "sender_comp_id",
    "TargetCompID": "target_comp_id",
    "Member": "member",
    "Role": "role",
    "Dialect": "dialect",
    "AuctionNotices": "auction_notices",
    "DefaultCapacity": "default_capacity",
    "CancelOnDisconnect": "cancel_on_disconnect",
    "PasswordHash": "password_hash",
    "MaxMessagesPerSecond": "max_messages_per_second",
    "SocketAcceptHost": "host",
    "SocketAcceptPort": "port",
}
#: The values of tag 204, which DefaultCapacity takes too.
CAPACITIES = {
    "0": Capacity.CUSTOMER,
    "1": Capacity.FIRM,
    "2": Capacity.BROKER_DEALER,
    "4": Capacity.AWAY_MARKET_MAKER,
    "5": Capacity.MARKET_MAKER,
    "7": Capacity.JOINT_BACK_OFFICE,
    "8": Capacity.PROFESSIONAL,
}
_ANSWERS = {"Y": True, "YES": True, "TRUE": True, "N": False, "NO": False, "FALSE": False}


def _yes_or_no(value: object) -> bool:
    answer = _ANSWERS.get(str(value).upper())
    if answer is None:
        raise ValueError(f"must be Y or N, not {shown(value)}")
    return answer


YesOrNo = Annotated[bool, BeforeValidator(_yes_or_no)]


class SessionSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    #: TargetCompID, or the whole session ID where an earlier session has the same one.
    name: str
    begin_string: Annotated[Literal["FIX.4.2", "FIX.4.4", "FIXT.1.1"], Upper]
    sender_comp_id: Name
    target_comp_id: Name
    member: Name | None = None
    role: Annotated[Literal["trading", "feed", "dropcopy"], Lower] = "trading"
    dialect: Annotated[Literal["standard", "phlx"], Lower] = "standard"
    auction_notices: YesOrNo = False
    default_capacity: Capacity = Capacity.CUSTOMER
    cancel_on_disconnect: YesOrNo = False
    password_hash: str | None = Field(default=None, repr=False)
    max_messages_per_second: int = Field(default=20_000, ge=0)
    host: Host = LOOPBACK
    port: Port = 9878
    #: QuickFIX's own keys, as given.
    quickfix: dict[str, str] = Field(default_factory=dict)

    @property
    def session_id(self) -> str:
        return f"{self.begin_string}:{self.sender_comp_id}->{self.target_comp_id}"

    @field_validator("default_capacity", mode="before")
    @classmethod
    def _capacity(cls, value: object) -> Capacity:
        for code, capacity in CAPACITIES.items():
            if str(value).lower() in (code, capacity):
                return capacity
        choices = ", ".join(f"{code} ({capacity})" for code, capacity in CAPACITIES.items())
        raise ValueError(f"must be one of {choices}; not {shown(value)}")

    @field_validator("password_hash")
    @classmethod
    def _argon2(cls, value: str | None) -> str | None:
        if value is not None:
            try:
                extract_parameters(value)
            except InvalidHashError:
                # The value is not quoted, as it may be the password itself.
                raise ValueError("must be an argon2 hash; `venue password` makes one") from None
        return value
