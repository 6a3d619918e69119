"""`oldage plot`: a picture of a table, or of a result that another command wrote."""

import inspect
from pathlib import Path

import numpy as np

from .._errors import OldAgeError, check_choice, listing, require
from .._output.tables import whole_file
from .._plots import Plots
from .._wording import option
from .options import Option, options_from
from .request import Command, Request
from .selection import select

_KINDS = {
    name: method
    for name, method in vars(Plots).items()
    if inspect.isfunction(method) and not name.startswith("_")
}
_SUFFIXES = (".png", ".svg", ".pdf")
_SUMMARY = "A picture of a table, or of a result that another command wrote."


def _run(request: Request) -> int:
    suffix = Path(request.output or "").suffix.lower()
    if request.output is None or suffix not in _SUFFIXES:
        raise OldAgeError(f"Give -o a file that ends in {listing(_SUFFIXES)}.")
    options = dict(request.options)
    kind = options.pop("kind", None)
    if kind is not None:
        kind = kind.replace("-", "_")
        check_choice("kind", kind, _KINDS)
    draw = _KINDS.get(kind, Plots.__call__)
    # --age names the file's column, so that option has another flag.
    known = ["at_age" if name == "age" else name for name in options_from([draw])]
    if unused := [option(name) for name in options if name not in known]:
        where = f"with {option('kind', kind)}" if kind else f"without {option('kind')}"
        raise OldAgeError(f"{', '.join(unused)} has no use {where}.")
    if "at_age" in options:
        options["age"] = options.pop("at_age")
    require("matplotlib", "plot").use("Agg")  # No screen is needed.
    table = select(request.source().table, request.conditions)
    figure = np.array(draw(Plots(table), **options), dtype=object).flat[0].figure
    try:
        with whole_file(request.output, request.inputs) as draft:
            figure.savefig(draft, format=suffix[1:], dpi=150)
    finally:
        require("matplotlib.pyplot", "plot").close(figure)
    return 0


def plot_command() -> Command:
    own = [
        Option("kind", "str", help=f"{', '.join(_KINDS)}. By default, what suits the columns."),
        Option(
            "of",
            "str",
            help="For ages: exposure or deaths. For lexis: mx, change, deaths or exposure. For "
            "fit: rates, ratio, residuals, ageing or difference.",
        ),
        Option("at_age", "int", help="For estimates: the age to draw from a life table."),
    ]
    options = {one.name: one for one in own}
    options |= options_from(_KINDS.values(), without=[*options, "age", "ax", "observed", "truth"])
    return Command("plot", _SUMMARY, _run, options, output="a .png, .svg or .pdf file")
