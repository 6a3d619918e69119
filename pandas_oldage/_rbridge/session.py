"""The embedded R: starting it, and letting one thread at a time use it.

Only rpy2's low-level interface is used, which converts nothing by itself. So the converters that
a user has activated cannot change what R receives.
"""

import importlib
import importlib.util
import logging
import os
import re
import textwrap
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from .._errors import OldAgeError
from . import versions

T = TypeVar("T")

_HERE = Path(__file__).resolve().parent
# A wheel carries a copy of the R sources. A checkout has them in the R package.
_SOURCES = (_HERE / "R", _HERE.parents[1] / "r-bridge" / "R")
_CATCH = "function(f, ...) tryCatch(f(...), error = identity)"
_LIBRARY_PATH = "LD_LIBRARY_PATH"

_starting = threading.Lock()


class Session:
    """A running R. Use it only inside `with_r`."""

    def __init__(self, rinterface: Any) -> None:
        self.rinterface = rinterface
        self._catch = rinterface.baseenv["eval"](rinterface.parse(_CATCH), rinterface.baseenv)
        self._package: Any = None

    def _call(self, function: Any, /, *args: Any, **options: Any) -> Any:
        result = self._catch(function, *args, **options)
        if "error" in result.rclass:
            message = self.rinterface.baseenv["conditionMessage"](result)[0]
            raise OldAgeError(f"R stopped with an error: {message}")
        return result

    def base(self, name: str, /, *args: Any, **options: Any) -> Any:
        """Call a function of R's base package."""
        return self._call(self.rinterface.baseenv[name], *args, **options)

    def raw(self, data: bytes) -> Any:
        return self.rinterface.ByteSexpVector.from_memoryview(memoryview(data))

    def bytes_of(self, raw: Any) -> bytes:
        """The bytes, with up to three zeros after them: rpy2 copies only numbers in bulk."""
        padded = self.base("c", raw, self.base("raw", 3))
        return bytes(self.base("readBin", padded, "integer", len(padded) // 4).memoryview())

    def ours(self, name: str, /, *args: Any, **options: Any) -> Any:
        """Call a function of the R package in `r-bridge`, which need not be installed in R."""
        if self._package is None:
            # With this parent, nothing in the user's workspace can mask what the sources call.
            package = self.base("new.env", parent=self.base("asNamespace", "stats"))
            for path in source_files():
                self.base("sys.source", str(path), envir=package)
            self._package = package
        return self._call(self._package[name], *args, **options)


def source_files() -> list[Path]:
    for folder in _SOURCES:
        if files := sorted(folder.glob("*.R")):
            return files
    raise OldAgeError(f"The R sources are missing from {_SOURCES[0]}. Reinstall pandas-oldage.")


def _cannot_start(error: Exception) -> str:
    r_version = versions.find_r()
    if r_version is None:
        return versions.no_r()
    cure = versions.shown(versions.install_command(r_version))
    if importlib.util.find_spec("rpy2") is None:
        return f"rpy2 is not installed. To add it, run: {cure}"
    # The loader's message repeats long paths before it comes to the point.
    symbol = re.search(r"undefined symbol: \w+|symbol '\w+' not found", str(error))
    cause = symbol[0] if symbol else textwrap.shorten(str(error), 200, placeholder=" ...")
    return f"The installed rpy2 cannot load this R ({cause}). To replace it, run: {cure}"


@cache
def _start() -> Session:
    libraries = os.environ.get(_LIBRARY_PATH)
    # Before it fails, rpy2 logs each way of loading R that it tried. Our message says enough.
    log = logging.getLogger("rpy2.rinterface_lib.openrlib")
    was_disabled, log.disabled = log.disabled, True
    try:
        rinterface = importlib.import_module("rpy2.rinterface")
        if not rinterface.embedded.isready():
            rinterface.initr()
        with rinterface.openrlib.rlock:
            return Session(rinterface)
    except Exception as error:  # A mismatch comes as cffi's own error, not as an ImportError.
        raise OldAgeError(_cannot_start(error)) from error
    finally:
        log.disabled = was_disabled
        # rpy2 exports R's library path. That cannot affect this process, but a Python started
        # later, such as a dask worker, would load the system's libpython in place of its own.
        os.environ[_LIBRARY_PATH] = libraries or ""
        if libraries is None:
            del os.environ[_LIBRARY_PATH]


def with_r(work: Callable[[Session], T]) -> T:
    """Do some work in R, which starts on first use, while all other threads wait their turn."""
    with _starting:
        session = _start()
    # This is rpy2's own lock, so it also keeps out other code that uses rpy2.
    with session.rinterface.openrlib.rlock:
        try:
            return work(session)
        except OldAgeError as error:
            message = str(error)
    # A traceback would keep R objects alive, for whichever thread collects it to release.
    raise OldAgeError(message)
