"""The commands. Most are an accessor's method, and come into being with it."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from .._accessors import FrameAccessor
from .._errors import OldAgeError
from .._methods.docstrings import introduction, summary
from .._methods.estimators.base import ESTIMATORS, options_of
from .correct import correct_command
from .cross_check import cross_check_command
from .demo import DEMO
from .life_table import life_table_command
from .options import Option, options_from
from .plot import plot_command
from .reading import explain_source
from .report import REPORT
from .request import Command, Request

# These give no table, or have a command under another name.
_NOT_COMMANDS = ("to_cube", "to_frame", "life_expectancy")


def _estimate(request: Request) -> int:
    accessor, options = request.read(), dict(request.options)
    methods = options.pop("method", "auto").replace("-", "_").split(",")
    known = {method.strip(): options_of(method.strip()) for method in methods}
    # Of several methods each takes the options it knows. One that none knows is an error.
    unknown = [name for name in options if not any(name in own for own in known.values())]
    parts = [
        accessor.life_expectancy(method, **{k: v for k, v in options.items() if k in own + unknown})
        for method, own in known.items()
    ]
    return request.deliver(pd.concat(parts, ignore_index=True))


def _estimate_command() -> Command:
    text = f"An estimator, or several with commas between: {', '.join(ESTIMATORS)}."
    shared = options_from([FrameAccessor.life_expectancy], without=["method"])
    options = {"method": Option("method", "str", "auto", text), **shared}
    for name, option in options_from(ESTIMATORS.values(), without=shared).items():
        users = [key for key, method in ESTIMATORS.items() if name in options_from([method])]
        options[name] = replace(option, help=f"For {', '.join(users)}. {option.description}")
    method = FrameAccessor.life_expectancy
    return Command("estimate", summary(method), _estimate, options, introduction(method))


def _tidy(request: Request) -> int:
    if not request.options.get("explain"):
        return request.deliver(request.read().rows)
    account = explain_source(request.files, request.reading)
    request.deliver(account)
    if (refused := account["reason"][account["use"] == "refused"]).size:
        raise OldAgeError(refused.iloc[0])
    return 0


_EXPLAIN = "Show how each column and row of the files was understood, in place of the table."
_TIDY = Command(
    "tidy",
    "The files as the methods read them: one long, checked table.",
    _tidy,
    {"explain": Option("explain", "bool", help=_EXPLAIN)},
)


def _call(name: str, request: Request) -> int:
    return request.deliver(getattr(request.read(), name)(**request.options))


def _methods() -> Iterator[tuple[str, Callable[..., Any]]]:
    for name, method in inspect.getmembers(FrameAccessor, inspect.isfunction):
        if not (name.startswith("_") or name in ESTIMATORS or name in _NOT_COMMANDS):
            yield name, method


def all_commands() -> dict[str, Command]:
    """By name, the main ones first."""
    own = [
        correct_command(),
        REPORT,
        DEMO,
        life_table_command(),
        _estimate_command(),
        plot_command(),
        cross_check_command(),
        _TIDY,
    ]
    commands = {command.name: command for command in own}
    for name, method in _methods():
        run, options = partial(_call, name), options_from([method])
        command = Command(
            name.replace("_", "-"),
            summary(method),
            run,
            options,
            introduction(method),
            is_main=False,
        )
        commands.setdefault(command.name, command)
    return commands
