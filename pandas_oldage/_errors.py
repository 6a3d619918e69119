"""The package's one exception and one warning."""

import importlib
import inspect
import os
import warnings
from collections.abc import Iterable, Sequence
from types import FrameType, ModuleType

from ._wording import option


class OldAgeError(ValueError):
    """A table or an option is wrong as a whole. The message names the cause and the cure."""

    __module__ = "pandas_oldage"


class OldAgeWarning(UserWarning):
    """Some populations could not be estimated, or some input was left out."""

    __module__ = "pandas_oldage"


def warn(message: str) -> None:
    """Give an `OldAgeWarning` that points at the user's line, not at ours."""
    package = os.path.dirname(__file__)
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, OldAgeWarning, stacklevel=level)


def listing(items: Sequence[object], total: int | None = None, separator: str = ", ") -> str:
    """The first few items for a message, with a count of the rest."""
    shown = [text if len(text) <= 160 else f"{text[:157]}..." for text in map(str, items[:8])]
    rest = (len(items) if total is None else total) - len(shown)
    return separator.join(shown) + (f" and {rest} more" if rest > 0 else "")


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    """Refuse an option that is not one of its choices."""
    names = list(choices)
    if not isinstance(value, str) or value not in names:
        known = ", ".join(map(repr, names))
        raise OldAgeError(f"{option(name, value)} is not known. Choose from {known}.")


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise OldAgeError(
            f"This needs {module.partition('.')[0]}: install the '{extra}' extra, with "
            f'pip install ".[{extra}]" in a clone of pandas-oldage.'
        ) from error
