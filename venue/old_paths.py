"""Where released modules and names have gone, so that programs written against them still run.

Nothing in the project uses an old path. `tests/test_old_paths.py` imports every released name,
and `tests/test_released_signatures.py` checks its arguments.
"""

import sys
from collections.abc import Callable, Sequence
from functools import cache, wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from inspect import isfunction, signature
from operator import attrgetter
from types import ModuleType
from typing import Any

#: Each module that has moved. Its old path may now be a package's, which then lends its names.
MOVED_MODULES = {
    "venue.backoffice.queries.typed": "venue.typed",
    "venue.backoffice.web.desk": "venue.backoffice.web.operator_routes",
    "venue.cert.broker": "venue.cert.checklists.examiner",
    "venue.cert.client": "venue.cert.runner.client",
    "venue.cert.declarations": "venue.cert.language.declarations",
    "venue.cert.decoder": "venue.cert.reporting.decoder",
    "venue.cert.fields": "venue.cert.language.fields",
    "venue.cert.fills": "venue.cert.runner.fills",
    "venue.cert.inbox": "venue.cert.runner.inbox",
    "venue.cert.link": "venue.cert.runner.link",
    "venue.cert.matching": "venue.cert.runner.matching",
    "venue.cert.message": "venue.cert.language.message",
    "venue.cert.names": "venue.cert.language.names",
    "venue.cert.parser": "venue.cert.language.parser",
    "venue.cert.player": "venue.cert.runner.player",
    "venue.cert.relay": "venue.cert.checklists.relay",
    "venue.cert.reports": "venue.cert.reporting.formats",
    "venue.cert.results": "venue.cert.runner.results",
    "venue.cert.script": "venue.cert.language.script",
    "venue.cert.setup": "venue.cert.language.setup",
    "venue.cert.shorthand": "venue.cert.language.shorthand",
    "venue.cert.stored": "venue.cert.runner.database",
    "venue.cert.suite": "venue.cert.runner.venues",
    "venue.cert.terminal": "venue.cert.reporting.terminal",
    "venue.cert.vocabulary": "venue.cert.language.vocabulary",
    "venue.cert.words": "venue.cert.language.words",
    "venue.engine.ace": "venue.engine.complex_orders.ace",
    "venue.engine.allocation": "venue.engine.pixl.allocation",
    "venue.engine.auction": "venue.engine.core.auction",
    "venue.engine.book": "venue.engine.core.book",
    "venue.engine.bust": "venue.engine.trading_day.bust",
    "venue.engine.cbook": "venue.engine.complex_orders.cbook",
    "venue.engine.checks": "venue.engine.core.checks",
    "venue.engine.cola": "venue.engine.complex_orders.cola",
    "venue.engine.cola_allocation": "venue.engine.complex_orders.cola_allocation",
    "venue.engine.cola_remainders": "venue.engine.complex_orders.cola_remainders",
    "venue.engine.costs": "venue.engine.core.costs",
    "venue.engine.cross": "venue.engine.pixl.cross",
    "venue.engine.feeds": "venue.engine.trading_day.feeds",
    "venue.engine.floor": "venue.engine.core.exchange",
    "venue.engine.ledger": "venue.engine.core.ledger",
    "venue.engine.leg_prices": "venue.engine.core.leg_prices",
    "venue.engine.legging": "venue.engine.complex_orders.legging",
    "venue.engine.notices": "venue.engine.core.notices",
    "venue.engine.orders": "venue.engine.orders.entry",
    "venue.engine.package_prices": "venue.engine.complex_orders.package_prices",
    "venue.engine.packages": "venue.engine.complex_orders.packages",
    "venue.engine.pixl": "venue.engine.pixl.entry",
    "venue.engine.pixl_end": "venue.engine.pixl.ending",
    "venue.engine.priority": "venue.engine.core.priority",
    "venue.engine.quotes": "venue.engine.simple_book.quotes",
    "venue.engine.recovery": "venue.engine.trading_day.recovery",
    "venue.engine.reject": "venue.engine.core.reject",
    "venue.engine.responses": "venue.engine.pixl.responses",
    "venue.engine.settle": "venue.engine.orders.settle",
    "venue.engine.simple_book": "venue.engine.simple_book.matching",
    "venue.engine.stops": "venue.engine.pixl.stop_price",
    "venue.engine.strategy": "venue.engine.core.strategy",
    "venue.engine.trading_day": "venue.engine.trading_day.open_close",
    "venue.fix.desk": "venue.fix.application",
    "venue.gate.arrears": "venue.gate.missed_reports",
    "venue.hours": "venue.runtime.hours",
    "venue.replay": "venue.runtime.replay",
    "venue.status": "venue.model.status",
    "venue.throwaway": "venue.runtime.temporary",
}

#: By the module that had them, the names that were renamed or went to another: "module:name".
MOVED_NAMES = {
    "venue.backoffice.web.desk": {"desk": "venue.backoffice.web.operator_routes:operations_page"},
    "venue.cert.certify": {
        "throwaway": "venue.cert.certify:temporary_runner",
    },
    "venue.cert.stored": {
        "read_operation": "venue.cert.language.database_statements:read_operation",
        "read_trade": "venue.cert.language.database_statements:read_trade",
    },
    "venue.cert.suite": {
        "BUNDLED": "venue.cert.language.script_files:BUNDLED",
        "SUFFIX": "venue.cert.language.script_files:SUFFIX",
        "bundled_scripts": "venue.cert.language.script_files:bundled_scripts",
        "collect": "venue.cert.language.script_files:collect",
        "Running": "venue.cert.runner.venues:RunningVenueRunner",
        "Throwaway": "venue.cert.runner.venues:TemporaryVenueRunner",
    },
    "venue.engine.checks": {
        "INCREMENT_BREAK_CENTS": "venue.engine.core.increments:INCREMENT_BREAK_CENTS",
        "INCREMENTS_CENTS": "venue.engine.core.increments:INCREMENTS_CENTS",
    },
    "venue.engine.feeds": {
        "store_away_market": "venue.engine.routing.away_markets:store_away_market",
        "set_nos_refusal": "venue.engine.stock_legs.news:set_nos_refusal",
        "store_stock": "venue.engine.stock_legs.news:store_stock",
    },
    "venue.engine.floor": {"Floor": "venue.engine.core.exchange:Exchange"},
    "venue.engine.packages": {"Dealer": "venue.engine.complex_orders.packages:PackageTrader"},
    "venue.engine.trading_day": {"retry_everything": "venue.engine.orders.settle:stand_still"},
    "venue.fix.desk": {"Desk": "venue.fix.application:FixApplication"},
    "venue.gate.arrears": {"Arrears": "venue.gate.missed_reports:MissedReports"},
    "venue.gate.session": {"quoted": "venue.gate.redaction:quoted"},
    "venue.throwaway": {"ThrowawayVenue": "venue.runtime.temporary:TemporaryVenue"},
}


@cache
def _taking_floor(function: Callable[..., Any]) -> Callable[..., Any]:
    """The engine's `exchange` argument was released as `floor`. This takes either name."""
    now = signature(function)
    if "exchange" not in now.parameters:
        return function

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        renamed = {"exchange": kwargs.pop("floor")} if "floor" in kwargs else {}
        return function(*args, **kwargs, **renamed)

    released = [
        p.replace(name="floor") if p.name == "exchange" else p for p in now.parameters.values()
    ]
    vars(call)["__signature__"] = now.replace(parameters=released)
    return call


def _as_released(value: Any) -> Any:
    """Only what is reached by an old path is wrapped, so the venue itself pays nothing."""
    if not str(getattr(value, "__module__", "")).startswith("venue.engine."):
        return value
    if isfunction(value):
        return _taking_floor(value)
    init = vars(value).get("__init__") if isinstance(value, type) else None
    if isfunction(init) and _taking_floor(init) is not init:
        value.__init__ = _taking_floor(init)
        if hasattr(value, "exchange"):
            value.floor = property(attrgetter("exchange"))
    return value


def _lend_names(module: ModuleType, old_path: str) -> None:
    """Makes a module answer for the names that `old_path` had."""
    names, successor = MOVED_NAMES.get(old_path, {}), MOVED_MODULES.get(old_path, module.__name__)
    own = vars(module).get("__getattr__")

    def find(name: str) -> Any:
        if name in names:
            path, _, new_name = names[name].partition(":")
            return _as_released(getattr(import_module(path), new_name))
        # `from package import submodule` asks here first, and must not set off other imports.
        is_plain = not name.startswith("_") and successor != module.__name__
        if is_plain and not PathFinder.find_spec(name, getattr(module, "__path__", [])):
            return _as_released(getattr(import_module(successor), name))
        if own is not None:
            return own(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = find


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname not in MOVED_MODULES and fullname not in MOVED_NAMES:
            return None
        spec = PathFinder.find_spec(fullname, path) or ModuleSpec(fullname, None)
        spec.loader_state, spec.loader = spec.loader, self
        return spec

    def exec_module(self, module: ModuleType) -> None:
        old_path, spec = module.__name__, module.__spec__
        assert spec is not None
        if spec.loader_state is None:
            # The very same module, so that its classes and any patches to it are shared.
            module = sys.modules[old_path] = import_module(MOVED_MODULES[old_path])
            vars(module).update({name: _as_released(v) for name, v in vars(module).items()})
        else:
            module.__loader__ = spec.loader = spec.loader_state
            spec.loader_state.exec_module(module)
        _lend_names(module, old_path)


def install() -> None:
    sys.meta_path.insert(0, _OldPaths())
