"""Flags made from a function's signature and docstring, and from the table of shared options."""

import argparse
import inspect
import re
import typing
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .._files import read_table
from .._labels.parsing.columns import ROLES
from .._methods.docstrings import described
from .._methods.docstrings import summary as summary
from .._methods.option_types import SWITCH, OptionType, type_of
from .._methods.records import RECORDS
from .._methods.shared_options import SHARED
from .patterns import pattern_from
from .side_table import read_side_table


@dataclass(frozen=True)
class Option:
    """A parameter of a Python function, as the command line offers it."""

    name: str
    annotation: str
    default: Any = None
    help: str = ""
    """A shared option needs none."""

    @property
    def flag(self) -> str:
        return _flag(self.name)

    @property
    def type(self) -> OptionType:
        is_shared = self.name in SHARED and not self.help
        return SHARED[self.name].type if is_shared else type_of(self.annotation)

    @property
    def is_switch(self) -> bool:
        return self.type == SWITCH

    @property
    def description(self) -> str:
        shared = SHARED.get(self.name)
        return self.help or (f"{shared.help} {shared.shell}".strip() if shared else "")

    def add_to(self, group: "argparse._ActionsContainer", others: Collection[str]) -> None:
        """Add the flag. Unless it is given, the function's own default holds."""
        text = help_text(self.description, others)
        literals = re.findall(r"Literal\[([^\]]*)\]", self.annotation)
        choices = list(dict.fromkeys(re.findall(r"""['"]([^'"]*)['"]""", " ".join(literals))))
        if not all(choice in text for choice in choices):
            text += f" One of {', '.join(choices)}."
        if self.type.pairs and self.type.table:
            text += (
                " Values by population are typed as female=N,male=N, or come from a file with the "
                f"keys and a column '{self.name}'."
            )
        elif self.type.pairs and "=" not in text:
            text += " Several values are typed as KEY=N,KEY=N."
        required = self.default is inspect.Parameter.empty
        if not required and self.default is not None and self.default is not False:
            several = isinstance(self.default, tuple | list | range)
            shown = ",".join(map(str, self.default)) if several else self.default
            text += f" Default: {'on' if shown is True else shown}."
        settings: dict[str, Any] = {"default": argparse.SUPPRESS, "required": required}
        if self.is_switch:
            settings["action"] = argparse.BooleanOptionalAction if self.default else "store_true"
        else:
            settings["metavar"] = self.type.placeholder
        group.add_argument(self.flag, help=text.strip().replace("%", "%%"), **settings)

    def value(self, text: bool | str, files: list[str]) -> Any:
        """What the function gets for the typed words. A file that is read joins `files`."""
        if isinstance(text, bool):
            return text
        value = self.type.parse(self.name, text)
        if isinstance(value, Path):
            files.append(text)
            table = read_table(text) if self.name == "life_table" else read_side_table(text)
            return table.set_index(table.columns[0]) if self.name == "pattern" else table
        if self.name == "pattern" and ":" in text:
            return pattern_from(text)
        return list(map(self._name, value)) if isinstance(value, list) else self._name(value)

    def _name(self, value: Any) -> Any:
        """One of our own names may be typed with hyphens, as commands are."""
        if isinstance(value, str) and self.type.noun != "COLUMN":
            ours = {*RECORDS, *re.findall(r"\w+_\w+", f"{self.annotation} {self.description}")}
            if (name := value.replace("-", "_")) in ours:
                return name
        return value


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def help_text(markup: str, options: Collection[str] = ()) -> str:
    """A docstring's markup as plain text. In backticks, `open_age=75` is shown as its flag.

    So is an option's bare name, unless a column has that name too.
    """
    columns = {*ROLES, "ex"}.union(*(record.columns for record in RECORDS.values()))
    parts = markup.split("`")
    for place in range(1, len(parts), 2):
        name, equals, value = parts[place].replace('"', "").partition("=")
        if name in options and (equals or name not in columns):
            parts[place] = f"{_flag(name)} {value.removeprefix('True')}".strip()
        else:
            parts[place] = f"{name}{equals}{value}"
    return "".join(parts)


def _spelt_out(annotation: Any, function: Callable[..., Any]) -> str:
    """An annotation as text, with aliases such as `Errors` replaced by what they stand for."""
    if not isinstance(annotation, str):
        return annotation.__name__ if annotation in (bool, int, float, str) else str(annotation)
    names = getattr(function, "__globals__", {})
    return re.sub(
        r"\w+",
        lambda word: str(names[word[0]]) if typing.get_args(names.get(word[0])) else word[0],
        annotation,
    )


def options_from(
    functions: Iterable[Callable[..., Any]], without: Collection[str] = ()
) -> dict[str, Option]:
    """The named parameters of several functions. Where they differ, each keeps its own default."""
    found: dict[str, Option] = {}
    for function in functions:
        texts = described(function)
        for name, parameter in inspect.signature(function).parameters.items():
            variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
            if name == "self" or name in without or variadic:
                continue
            text = texts.get(name, "")
            if name in SHARED and text == f"{SHARED[name].help} {SHARED[name].python}".strip():
                text = ""  # The table has words for the shell too.
            new = Option(name, _spelt_out(parameter.annotation, function), parameter.default, text)
            old = found.setdefault(name, new)
            agreed = old.help if old.help == new.help else ""
            found[name] = replace(
                old,
                annotation=" | ".join(dict.fromkeys([old.annotation, new.annotation])),
                default=old.default if old.default == new.default else None,
                help=agreed if name in SHARED else old.help or new.help,
            )
    return found
