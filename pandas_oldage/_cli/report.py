"""`oldage report`: what `correct` found and did, as one web page."""

import os
import sys

from .._accessors import FrameAccessor
from .._chosen.curve import CURVES
from .._errors import OldAgeError
from .._methods.estimators.base import ESTIMATORS
from .._output.tables import whole_file
from .._report.analysis import analyse
from .._report.page import TITLE, render
from .._report.write import check_page
from .messages import say
from .options import Option, options_from
from .request import FAILED, Command, Request
from .selection import Selecting

_SUMMARY = "One web page: cautions, an overview, each population's life table, and the method."
_DETAILS = f"""{_SUMMARY}

Its numbers and warnings are those of 'oldage correct'. It needs no other file and no network.
With --method or --curve, the table is instead that of 'oldage life-table' at the advised open
age, which takes the deaths as complete and the ages below the open age as right."""


def _run(request: Request) -> int:
    if request.output is None and sys.stdout.isatty():
        raise OldAgeError("Name the page to write, as in -o report.html.")
    check_page(request.output)
    options = dict(request.options)
    title = options.pop("title", TITLE)
    source = request.source()
    notes = list(request.warnings)
    selected = Selecting(source.table, request.conditions)
    if selected.rest:
        raise OldAgeError(f"A report selects by keys, and {selected.rest[0].column!r} is none.")
    study = analyse(selected, options, history=selected.table)
    files = ", ".join(os.path.basename(file) for file in request.files)
    page = render(
        study,
        options,
        title=title,
        remarks=[f"From {files}."],
        notes=notes,
        made_from=source.made_from,
    )
    if request.output is None:
        request.print(page)
    else:
        with whole_file(request.output, request.inputs) as draft:
            draft.write_text(page, encoding="utf-8")
    # A census without deaths has no life table, and its report is complete all the same.
    if study.table is not None and not (study.table["status"] == "ok").any():
        say("error", "No population has a life table. The page says why.")
        return FAILED
    return 0


_OWN = [
    Option("title", "str", TITLE, "The page's heading."),
    Option("method", "str", help=f"Close the table with an estimator: {', '.join(ESTIMATORS)}."),
    Option("curve", "str", help=f"Close the table with a curve: {', '.join(CURVES)}."),
]
_OPTIONS = options_from([FrameAccessor.correct]) | {one.name: one for one in _OWN}
REPORT = Command("report", _SUMMARY, _run, _OPTIONS, _DETAILS, output="an .html file")
