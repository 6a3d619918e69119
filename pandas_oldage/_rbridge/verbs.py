"""The library as the R package's verbs call it. The other end is `r-bridge/R/forward.R`."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

import pandas_oldage

from .._accessors import FrameAccessor
from .._errors import OldAgeError, OldAgeWarning
from . import wire

_FOR_CUBES = ("to_cube", "to_frame")


def verbs() -> dict[str, Callable[..., Any]]:
    """Every public function that gives a table, by its name in R. A method's `self` is the data."""
    methods = inspect.getmembers(FrameAccessor, inspect.isfunction)
    found = {name: f for name, f in methods if name[0] != "_" and name not in _FOR_CUBES}
    modules = {pandas_oldage: "", pandas_oldage.datasets: "", pandas_oldage.refit: "refit_"}
    for module, prefix in modules.items():
        for name in module.__all__:
            if inspect.isfunction(function := getattr(module, name)) and _gives_table(function):
                found[prefix + name] = function
    return dict(sorted(found.items()))


def _gives_table(function: Callable[..., Any]) -> bool:
    return inspect.signature(function).return_annotation in (pd.DataFrame, "pd.DataFrame")


def names() -> list[str]:
    return list(verbs())


def answer(request: bytes, /, **objects: Any) -> list[bytearray]:
    """Run a verb. The reply is the table or else the text of the error, and then the warnings.

    `objects` are options that R holds as Python objects, such as a pattern of misreporting.
    """
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", OldAgeWarning)
        try:
            outcome = wire.encode(_run(wire.decode(bytes(request)), objects))
        except OldAgeError as error:
            outcome = wire.encode(str(error))
    ours = [str(w.message) for w in caught if issubclass(w.category, OldAgeWarning)]
    others = [str(w.message) for w in caught if not issubclass(w.category, OldAgeWarning)]
    return [bytearray(outcome), bytearray(wire.encode({"ours": ours, "others": others}))]


def _run(request: Mapping[str, Any], objects: Mapping[str, Any]) -> Any:
    name = request["verb"][0]
    if (function := verbs().get(name)) is None:
        raise OldAgeError(
            f"The Python library has no {name}(). Install it and the R package from one clone."
        )
    arguments = [_plain(value) for value in request["unnamed"]]
    options = {key: _plain(value) for key, value in dict(request["named"]).items()} | dict(objects)
    signature = inspect.signature(function)
    if "self" in signature.parameters:
        arguments[0] = FrameAccessor(arguments[0])
    try:
        signature.bind(*arguments, **options)
    except TypeError as error:
        known = ", ".join(option for option in signature.parameters if option != "self")
        raise OldAgeError(
            f"{name}(): {error}. Give options by name. Its arguments are {known or 'none'}."
        ) from None
    return function(*arguments, **options)


def _plain(value: Any) -> Any:
    """R has only vectors, and writes 75 as a double. Python wants a scalar, and an integer."""
    if isinstance(value, Mapping):
        if ".matrix" in value:
            matrix, ages = np.array(value[".matrix"]), _plain(value["ages"])
            return pd.DataFrame(matrix, *ages) if ages else matrix
        return {_key(key): _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray):
        value = [int(x) if isinstance(x, float) and x.is_integer() else x for x in value.tolist()]
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _key(name: str) -> int | str:
    """R's names are text, even where they stand for years or ages."""
    return int(name) if name.isdecimal() and name == str(int(name)) else name
