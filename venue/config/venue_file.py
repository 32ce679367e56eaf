"""The tables of venue.toml, and the reading of it."""

import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from venue.config.fees import FeeTable, Payer
from venue.config.files import read_text
from venue.config.problems import cause, refusal, suggestion
from venue.config.reactions import ReactionTable
from venue.config.values import LOOPBACK, Host, HttpPort, Lower, Name, Port, Ticker, Upper, Whole
from venue.errors import VenueError
from venue.files.cells import shown
from venue.model.market import Hours, Increments, Opening
from venue.model.orders import QUANTITY_MAX

#: The partition that serves the classes assigned to no other.
MAIN_PARTITION = "main"

_SYNTAX_HINTS = (
    ("[\u201c\u201d\u2018\u2019]", "use straight quotes, not curly ones"),
    (r'".*\\', "write a Windows path with / or in 'single quotes'"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false in lower case"),
    (r"=\s*\[?\s*(?!true|false)[A-Za-z]", "put text in quotes"),
    (r"=\s*[0-9]+,[0-9]", "write a decimal point, not a comma"),
    (r"^\s*(;|//)", "a comment begins with #"),
)


def _hours(value: object) -> object:
    return {"always": "always", "xnys": "XNYS"}.get(str(value).lower(), value)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _partition_name(name: str) -> str:
    if name == MAIN_PARTITION:
        raise ValueError("is the name for the classes assigned to no partition; choose another")
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,32}", name):
        raise ValueError("must be named with up to 32 letters, digits, - or _")
    return name


Tickers = Annotated[tuple[Ticker, ...], BeforeValidator(_listed)]
Dollars = Annotated[Decimal, Field(lt=100_000)]
Timer = Annotated[Whole, Field(ge=1, le=60_000)]
Amount = Annotated[Dollars, Field(ge=0, decimal_places=2)]
Percent = Annotated[Whole, Field(ge=0, le=1000)]
Share = Annotated[Whole, Field(ge=0, le=100)]
Value = Annotated[Decimal, Field(gt=0, lt=10**13, decimal_places=2)]
SelfTradeMode = Literal["off", "cancel-resting", "cancel-incoming", "cancel-both"]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class VenueTable(_Table):
    hours: Annotated[Hours, BeforeValidator(_hours)] = "always"
    http_host: Host = LOOPBACK
    http_port: HttpPort = 8780
    max_connections: Annotated[Whole, Field(ge=1)] = 256
    opening: Annotated[Opening, Lower] = "none"
    pre_open_minutes: Annotated[Whole, Field(ge=1, le=540)] = 120
    route_ms: Timer = 200
    late_halt_ms: Timer = 5000
    test_controls: bool = False
    exercise: bool = True


class AuctionsTable(_Table):
    pixl_ms: Timer = 1000
    cola_ms: Timer = 1000


class ProtectionFigures(_Table):
    """One that is left out has the default of `Protections`."""

    limit_percent: Percent | None = None
    cheap_limit_percent: Percent | None = None
    cheap_price: Amount | None = None
    market_width: Amount | None = None
    trade_range_amount: Amount | None = None
    trade_range_percent: Percent | None = None
    strategy_buffer: Amount | None = None


class EntitlementFigures(_Table):
    """The fields of `Entitlements`, whose default one that is left out has."""

    specialist: Name | None = None
    small_order_qty: Annotated[Whole, Field(ge=0, le=QUANTITY_MAX)] | None = None
    specialist_percents: Annotated[tuple[Share, ...], Field(min_length=1)] | None = None
    directed_percent: Share | None = None


class ClassTable(ProtectionFigures, EntitlementFigures):
    increments: Annotated[Increments, Lower] = "penny"
    previous_close: Annotated[Dollars, Field(gt=0, decimal_places=4)] | None = None
    ace_percent: Annotated[Decimal, Field(ge=0, le=1000, decimal_places=4)] | None = None
    ace_amount: Amount | None = None
    strikes: tuple[Annotated[Dollars, Field(gt=0, decimal_places=3)], ...] = ()
    protections: bool = True


class MemberTable(_Table):
    finra_member: bool = False
    nos_agreement: Annotated[Literal["AGU", "QSR"], Upper] | None = None
    market_maker: Tickers = ()
    streaming: bool = True
    self_trade: Annotated[SelfTradeMode, Lower] = "off"
    quote_risk_contracts: Annotated[Whole, Field(ge=1)] | None = None
    quote_risk_percent: Annotated[Whole, Field(ge=1)] | None = None
    quote_risk_ms: Timer | None = None
    max_order_qty: Annotated[Whole, Field(ge=1, le=QUANTITY_MAX)] | None = None
    max_order_value: Value | None = None
    max_day_value: Value | None = None

    @model_validator(mode="after")
    def _period_has_a_limit(self) -> Self:
        if self.quote_risk_ms and not (self.quote_risk_contracts or self.quote_risk_percent):
            raise ValueError("needs quote_risk_contracts or quote_risk_percent with quote_risk_ms")
        return self


class Partition(_Table):
    classes: Tickers
    port: Port
    http_port: HttpPort = 0
    #: Told to whoever sends this partition's orders to another. It is not listened on.
    host: Host | None = None


class Tls(_Table):
    certificate: Path
    key: Path


class TokenTable(_Table):
    role: Annotated[Literal["operator", "member"], Lower]
    member: Name | None = None
    sha256: Annotated[str, Lower] = Field(repr=False)

    @field_validator("sha256")
    @classmethod
    def _digest(cls, value: str) -> str:
        if not re.fullmatch(r"[0-9a-f]{64}", value):
            raise ValueError("must be 64 hex digits; `venue password --token` makes them")
        return value

    @model_validator(mode="after")
    def _scope(self) -> Self:
        if self.role == "member" and self.member is None:
            raise ValueError('needs member = "NAME", as its role is "member"')
        if self.role == "operator" and self.member is not None:
            raise ValueError('is an operator\'s and sees every member; did you mean role "member"?')
        return self


class Token(TokenTable):
    """Admits its bearer to the back office."""

    name: str


class VenueFile(_Table):
    venue: VenueTable = VenueTable()
    auctions: AuctionsTable = AuctionsTable()
    classes: dict[Ticker, ClassTable] = {}
    members: dict[Name, MemberTable] = {}
    fees: dict[Payer, FeeTable] = {}
    partitions: dict[Annotated[str, AfterValidator(_partition_name)], Partition] = {}
    tokens: dict[Name, TokenTable] = {}
    surveillance: dict[str, Whole] = {}
    tls: Tls | None = None
    reactions: list[ReactionTable] = []

    @field_validator("classes", mode="before")
    @classmethod
    def _each_once(cls, classes: Any) -> Any:
        if isinstance(classes, dict) and len({name.upper() for name in classes}) < len(classes):
            raise ValueError("names a class twice, in upper and in lower case")
        return classes


_TABLES: dict[str, type[BaseModel]] = {
    "venue": VenueTable,
    "auctions": AuctionsTable,
    "classes": ClassTable,
    "members": MemberTable,
    "fees": FeeTable,
    "partitions": Partition,
    "tokens": TokenTable,
    "tls": Tls,
    "reactions": ReactionTable,
}


def read_venue_file(path: Path) -> VenueFile:
    text = read_text(path)
    try:
        return VenueFile.model_validate(tomllib.loads(text, parse_float=Decimal))
    except tomllib.TOMLDecodeError as error:
        raise VenueError(f"{path}: {error}{_syntax_hint(text, str(error))}") from None
    except RecursionError:
        raise VenueError(f"{path}: its lists or tables are nested too deeply") from None
    except ValidationError as error:
        raise refusal([f"{path}: {_problem(f, _TABLES)}" for f in error.errors()]) from None


def table_refusal(
    path: Path, error: ValidationError, table: str, model: type[BaseModel]
) -> VenueError:
    """The same wording, for a table that another part of the venue validates."""
    findings = error.errors()
    for finding in findings:
        finding["loc"] = (table, *finding["loc"])
    return refusal([f"{path}: {_problem(finding, {table: model})}" for finding in findings])


def _syntax_hint(text: str, message: str) -> str:
    place = re.search(r"at line ([0-9]+)", message)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    return next((f"; {hint}" for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line)), "")


def _problem(finding: ErrorDetails, tables: dict[str, type[BaseModel]]) -> str:
    keys = [key for key in finding["loc"] if isinstance(key, str) and key != "[key]"]
    if finding["type"] != "extra_forbidden":
        return f"{'.'.join(keys)} {cause(finding)}"
    *table, key = keys
    known = (tables[table[0]] if table else VenueFile).model_fields
    home = next((name for name, model in tables.items() if key in model.model_fields), None)
    hint = f"; it belongs under [{home}]" if home else suggestion(key, known)
    place = f" in [{'.'.join(table)}]" if table else ""
    return f"unknown key {shown(key)}{place}{hint or '; the keys are ' + ', '.join(known)}"
