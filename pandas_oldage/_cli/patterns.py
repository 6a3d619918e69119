"""`--pattern` with parameters, as in `exaggeration:onset_age=75,share=0.2,shift=8`."""

import inspect
from typing import Any

from .. import patterns
from .._errors import OldAgeError
from .._methods.option_types import parse_pairs

_OBJECTS = {
    "exaggeration": patterns.Exaggeration,
    "heaping": patterns.Heaping,
    "normal": patterns.NormalErrors,
}


def pattern_from(text: str) -> Any:
    """The object for `name:key=value,...`."""
    name, _, pairs = text.partition(":")
    parameters = parse_pairs(pairs)
    if name not in _OBJECTS:
        raise OldAgeError(f"Only {', '.join(_OBJECTS)} take parameters, not {name!r}.")
    signature = inspect.signature(_OBJECTS[name])
    try:
        signature.bind(**parameters)  # type: ignore[arg-type]
    except TypeError:
        form = ",".join(f"{key}=N" for key in signature.parameters)
        raise OldAgeError(f"Write this pattern as {name}:{form}") from None
    return _OBJECTS[name](**(parameters or {}))
