"""Laws of mortality. Each named subclass of `Law` in a module of this folder is offered by name."""

import importlib
import pkgutil

from .base import Law
from .family import (
    FAMILY,
    LINEAR_LAWS,
    AalenHougaard,
    AalenHougaardLimit,
    GammaGompertz,
    Gompertz,
    Kannisto,
    LinearLaw,
)

__all__ = [
    "FAMILY",
    "LAWS",
    "LINEAR_LAWS",
    "AalenHougaard",
    "AalenHougaardLimit",
    "GammaGompertz",
    "Gompertz",
    "Kannisto",
    "Law",
    "LinearLaw",
]

LAWS: dict[str, type[Law]] = {**FAMILY} | {
    found.name: found
    for module in pkgutil.iter_modules(__path__, f"{__name__}.")
    for found in vars(importlib.import_module(module.name)).values()
    if isinstance(found, type) and issubclass(found, Law) and hasattr(found, "name")
}
