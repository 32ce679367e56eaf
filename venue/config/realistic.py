"""The settings that `venue init --realistic` writes."""

import re

from venue.config.fees import FeeTable

#: The rules that a real exchange has and that are off by default. The bundled venue.toml has each
#: key commented out, with its value, wherever it belongs.
_KEYS = (
    *("opening", "specialist", "self_trade", "quote_risk_contracts", "quote_risk_percent"),
    *FeeTable.model_fields,
)


def with_every_rule(venue_toml: str) -> str:
    return re.sub(rf"^# (?=({'|'.join(_KEYS)}) = |\[fees\.)", "", venue_toml, flags=re.MULTILINE)
