"""The command `oldage`."""

import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace

from .._errors import OldAgeError
from .._wording import in_shell
from .messages import say
from .parser import parse

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, PIPE_CLOSED = 2, 70, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Whatever goes wrong is one line on stderr."""
    said: list[str] = []

    def show_warning(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.append(str(message))
            say("warning", str(message))

    try:
        with warnings.catch_warnings(), in_shell({}):
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = show_warning
            request = replace(parse(sys.argv[1:] if argv is None else argv), warnings=said)
            with in_shell(request.flags):
                status = request.run()
            sys.stdout.flush()
            return status
    except SystemExit as stop:  # After --help and --version.
        return int(stop.code or 0)
    except OldAgeError as error:
        say("error", str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        say("error", "Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except OSError as error:
        if error.filename is None:
            _discard_output()
        say("error", f"{error.filename or 'Cannot write the output'}: {error.strerror or error}.")
        return BAD_INPUT
    except MemoryError:
        say("error", "Out of memory. Take fewer populations at a time, with --select.")
        return BAD_INPUT
    except Exception as error:
        if os.environ.get("OLDAGE_TRACEBACK"):
            raise
        say(
            "error",
            f"A fault in pandas-oldage itself ({type(error).__name__}: {error}). "
            "Set OLDAGE_TRACEBACK=1 to see where.",
        )
        return INTERNAL_ERROR


def _discard_output() -> None:
    """Python flushes stdout once more at exit, which would fail again, aloud."""
    if sys.__stdout__ is not None and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
