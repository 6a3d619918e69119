"""Calling a function of the R package: through rpy2 if that works, and otherwise by Rscript."""

import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from .._errors import OldAgeError
from . import versions, wire
from .rscript import Rscript
from .session import with_r

_choosing = threading.Lock()


class Engine(NamedTuple):
    """A way to reach R. `notes` tell the user why it is not the first choice."""

    name: str
    respond: Callable[[bytes], bytes]
    notes: tuple[str, ...] = ()


def _embedded(request: bytes) -> bytes:
    return with_r(lambda r: r.bytes_of(r.ours("respond", r.raw(request))))


@cache
def _choose() -> Engine:
    program = versions.find_program("Rscript")
    if program is not None and "rpycall" in sys.modules:
        # That module is reticulate's: this Python runs inside R, which rpy2 would then crash.
        return Engine("Rscript", Rscript(program).respond)
    try:
        with_r(lambda r: None)
    except OldAgeError as error:
        if program is None:
            raise
        note = f"R ran through Rscript, which gives the same results as rpy2. {error}"
        return Engine("Rscript", Rscript(program).respond, (note,))
    return Engine("rpy2", _embedded)


def engine() -> Engine:
    """The engine of this process, which is chosen once."""
    with _choosing:
        return _choose()


def ask(name: str, *arguments: Any) -> Any:
    """The result of a function in `r-bridge/R`. Values cross as `wire` describes."""
    reply = wire.decode(engine().respond(wire.encode({"name": name, "arguments": arguments})))
    if "error" in reply:
        raise OldAgeError(f"R stopped with an error: {reply['error'][0]}")
    return reply["value"]
