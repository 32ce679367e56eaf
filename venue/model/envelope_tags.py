"""An envelope: the sub IDs, location IDs and third parties by which a hub finds an owner."""

_PAIRS = {50: 57, 142: 143, 115: 128, 116: 129, 144: 145}
#: For each tag, the one that carries its value in an answer.
TURNED = _PAIRS | {back: out for out, back in _PAIRS.items()}
ENVELOPE_TAGS = tuple(TURNED)
