"""Signatures that `help()` shows in plain words. The annotations themselves stay as they are."""

import inspect
import re
from typing import Any

from ._labels.jobs.job import PerPopulation


def _short(annotation: Any) -> str:
    """An annotation without module paths, quotes around names, and `Literal[...]`."""
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    text = re.sub(r"ForwardRef\('(.*?)'\)", r"\1", text.replace("PerPopulation", PerPopulation))  # type: ignore[arg-type]
    text = re.sub(r"\b(?:[A-Za-z_]\w*\.)+(?=[A-Za-z])|\[Any\]|\[Any, float\]", "", text)
    text = re.sub(r"Literal\[(.*?)\]", lambda match: match[1].replace(", ", " | "), text)
    for name, rest in (("Optional", " | None"), ("Union", "")):
        if text.startswith(f"{name}["):
            members = re.split(r", (?![^\[]*\])", text[len(name) + 1 : -1])
            text = " | ".join(members).replace("NoneType", "None") + rest
    return text.replace("Hashable", "str").replace("Sequence", "list").replace("Mapping", "dict")


class _Parameter(inspect.Parameter):
    def __str__(self) -> str:
        if self.annotation is self.empty:
            return super().__str__()
        shown = _Words(_short(self.annotation))
        return str(inspect.Parameter(self.name, self.kind, default=self.default, annotation=shown))


class _Words(str):
    """Text that a signature prints without quotes."""

    def __repr__(self) -> str:
        return str(self)


def show_plainly(methods: type) -> None:
    """Give each public method of a class a signature that prints in plain words."""
    for name, function in inspect.getmembers(methods, inspect.isfunction):
        if name.startswith("_"):
            continue
        signature = inspect.signature(function)
        own, *options = signature.parameters.values()
        parameters = [
            _Parameter(p.name, p.kind, default=p.default, annotation=p.annotation) for p in options
        ]
        returns = _short(signature.return_annotation)
        function.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [own.replace(annotation=own.empty), *parameters],
            return_annotation=_Words("DataFrame | Dataset" if returns in ("R", "~R") else returns),
        )
