"""One FIX session's settings, and the key that gives each."""

from ipaddress import ip_address, ip_network
from os.path import expanduser
from pathlib import Path
from typing import Annotated, Literal

from argon2 import extract_parameters
from argon2.exceptions import InvalidHashError
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    InstanceOf,
    ValidationInfo,
    field_validator,
)

from venue.config.profile import Profile, read_profile
from venue.config.sessions_hours import SessionHours, read_hours
from venue.config.values import LOOPBACK, Host, Lower, Name, Port, Upper
from venue.errors import VenueError
from venue.files.cells import shown
from venue.files.dictionary import Dictionary, read_dictionary
from venue.model.orders import Capacity, Routing

FIELD_OF_KEY = {
    "BeginString": "begin_string",
    "SenderCompID": "sender_comp_id",
    "TargetCompID": "target_comp_id",
    "Name": "name",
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
    "SenderSubID": "sender_sub_id",
    "SenderLocationID": "sender_location_id",
    "TargetSubID": "target_sub_id",
    "TargetLocationID": "target_location_id",
    "SessionQualifier": "qualifier",
    "DefaultRouting": "default_routing",
    "PendingReports": "pending_reports",
    "Strict": "strict",
    "Profile": "profile",
    "DataDictionary": "data_dictionary",
    "AppDataDictionary": "app_data_dictionary",
    "TransportDataDictionary": "transport_data_dictionary",
}
#: These say who may log on to the real venue, so a script's copy of a session goes without them.
FIELD_OF_ACCESS_KEY = {"Username": "username", "AllowedRemoteAddresses": "allowed_addresses"}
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
_FILES = ("profile", "data_dictionary", "app_data_dictionary", "transport_data_dictionary")
_ANSWERS = {"Y": True, "YES": True, "TRUE": True, "N": False, "NO": False, "FALSE": False}


def _yes_or_no(value: object) -> bool:
    answer = _ANSWERS.get(str(value).upper())
    if answer is None:
        raise ValueError(f"must be Y or N, not {shown(value)}")
    return answer


YesOrNo = Annotated[bool, BeforeValidator(_yes_or_no)]
#: It is large, and no replay needs it, so it is never stored.
ClientsDictionary = Annotated[InstanceOf[Dictionary] | None, Field(exclude=True)]


class SessionSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    #: By default TargetCompID, or the whole session ID where an earlier session has the same one.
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
    sender_sub_id: Name | None = None
    sender_location_id: Name | None = None
    target_sub_id: Name | None = None
    target_location_id: Name | None = None
    qualifier: Name | None = None
    username: Name | None = None
    #: Addresses and networks. With none, a client may come from anywhere.
    allowed_addresses: tuple[str, ...] = ()
    #: For an order that can be routed and gives no instruction of its own.
    default_routing: Routing | None = None
    pending_reports: YesOrNo = False
    strict: YesOrNo = False
    profile: Profile | None = None
    data_dictionary: ClientsDictionary = None
    app_data_dictionary: ClientsDictionary = None
    transport_data_dictionary: ClientsDictionary = None

    @property
    def dictionary(self) -> Dictionary | None:
        """The client's own. One in [DEFAULT] may be meant for sessions of another version."""
        if self.begin_string == "FIXT.1.1":
            given, version = self.app_data_dictionary, "FIX.5.0"
        else:
            given, version = self.data_dictionary, self.begin_string
        return given if given and given.version == version else None

    @property
    def session_id(self) -> str:
        sender = _joined(self.sender_comp_id, self.sender_sub_id, self.sender_location_id)
        target = _joined(self.target_comp_id, self.target_sub_id, self.target_location_id)
        qualifier = f":{self.qualifier}" if self.qualifier else ""
        return f"{self.begin_string}:{sender}->{target}{qualifier}"

    @property
    def client_ids(self) -> dict[int, str]:
        """The sub and location IDs that the client's Logon must have, by the tag it sends."""
        ids = {
            50: self.target_sub_id,
            142: self.target_location_id,
            57: self.sender_sub_id,
            143: self.sender_location_id,
        }
        return {tag: value for tag, value in ids.items() if value}

    @property
    def hours(self) -> SessionHours:
        return read_hours(self.quickfix)

    def admits(self, address: str) -> bool:
        if not self.allowed_addresses:
            return True
        try:
            client = ip_address(address)
        except ValueError:
            return False
        return any(client in ip_network(allowed) for allowed in self.allowed_addresses)

    @field_validator(
        "sender_sub_id", "sender_location_id", "target_sub_id", "target_location_id", mode="before"
    )
    @classmethod
    def _unless_any(cls, value: object) -> object:
        return None if value in ("", "*") else value

    @field_validator(*_FILES, mode="before")
    @classmethod
    def _file(cls, value: object, info: ValidationInfo) -> object:
        """The context is the folder from which a path starts, by default the current one."""
        if not (isinstance(value, str) and value):
            return value or None
        folder = info.context or Path.cwd()
        try:
            if info.field_name == "profile":
                return read_profile(value, folder)
            return read_dictionary((folder / expanduser(value)).absolute())
        except VenueError as error:
            raise ValueError(f"cannot be used: {error}") from None

    @field_validator("allowed_addresses", mode="before")
    @classmethod
    def _address_list(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        return tuple(network for part in value.split(",") for network in _networks(part.strip()))

    @field_validator("default_capacity", mode="before")
    @classmethod
    def _capacity(cls, value: object) -> Capacity:
        for code, capacity in CAPACITIES.items():
            if str(value).lower() in (code, capacity):
                return capacity
        choices = ", ".join(f"{code} ({capacity})" for code, capacity in CAPACITIES.items())
        raise ValueError(f"must be one of {choices}; not {shown(value)}")

    @field_validator("default_routing", mode="before")
    @classmethod
    def _routing(cls, value: object) -> Routing | None:
        if value is None or value == "":
            return None
        if str(value).upper() not in Routing.__members__:
            raise ValueError(f"must be one of {', '.join(Routing.__members__)}; not {shown(value)}")
        return Routing[str(value).upper()]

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


def _joined(comp_id: str, sub_id: str | None, location_id: str | None) -> str:
    if location_id:
        return f"{comp_id}/{sub_id or ''}/{location_id}"
    return f"{comp_id}/{sub_id}" if sub_id else comp_id


def _networks(text: str) -> tuple[str, ...]:
    if text.lower() == "localhost":
        return LOOPBACK, "::1"
    try:
        return (str(ip_network(text, strict=False)),)
    except ValueError:
        form = "addresses or networks, such as 10.1.2.3,10.2.0.0/16"
        raise ValueError(f"must be {form}, not {shown(text)}") from None
