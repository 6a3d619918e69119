"""How the examples show their output. Each page's IPython loads this extension first."""

import io
import shlex
import warnings
from contextlib import redirect_stderr, redirect_stdout

import numpy as np
import pandas as pd
import xarray as xr
from IPython.core.interactiveshell import InteractiveShell

from pandas_oldage._cli import main

_LONGEST = 56  # Of a longer output, only the beginning is shown.


class _Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


def oldage(line: str) -> None:
    """Run a command, and print what a terminal would show, apart from its progress bar."""
    with redirect_stdout(_Terminal()) as shown, redirect_stderr(io.StringIO()) as said:
        status = main(shlex.split(line, comments=True))
    if status:
        raise RuntimeError(f"oldage {line} ended with status {status}: {said.getvalue()}")
    lines = (said.getvalue() + shown.getvalue()).splitlines(keepends=True)
    print(*(lines if len(lines) <= _LONGEST else [*lines[: _LONGEST // 2], "..."]), sep="", end="")


def _hide_axes(value: object) -> None:
    """A plot shows its picture, and not also the array of axes that it returns."""
    if isinstance(value, np.ndarray) and not (value.size and hasattr(value.flat[0], "figure")):
        raise NotImplementedError  # IPython then shows the value as usual.


def load_ipython_extension(shell: InteractiveShell) -> None:
    shell.register_magic_function(oldage)
    formatter = shell.display_formatter.ipython_display_formatter
    formatter.for_type(np.ndarray, _hide_axes)
    formatter.for_type("matplotlib.axes._axes.Axes", _hide_axes)
    warnings.formatwarning = lambda message, kind, *_, **__: f"{kind.__name__}: {message}\n"
    pd.set_option("display.precision", 3, "display.max_rows", 24, "display.max_colwidth", 120)
    xr.set_options(display_style="text")
