"""`oldage report`: one page, from the data's quality to a paragraph of method."""

import os
import sys
import warnings
from pathlib import Path

from .._errors import OldAgeError, OldAgeWarning, check_choice, warn
from .._methods.estimators.base import ESTIMATORS
from .._output.tables import whole_file
from .._report.analysis import Settings, analyse
from .._report.corrected import CURVES
from .._report.page import check_installed, render
from .life_table import CURVE, METHOD
from .messages import say, with_flags
from .options import Option
from .request import FAILED, Command, Request
from .selection import Selecting

_SUMMARY = "One HTML page: the data's quality, the methods, the life table and its description."


def _run(request: Request) -> int:
    output = request.output
    if output is None and sys.stdout.isatty():
        raise OldAgeError("Name the page to write, as in -o report.html.")
    if output is not None and Path(output).suffix.lower() not in (".html", ".htm"):
        raise OldAgeError(f"A report is a web page, so {output} should end in .html.")
    options = dict(request.options)
    options["method"] = options.get("method", "auto").replace("-", "_")
    settings = Settings(**options)
    check_choice("method", settings.method, ESTIMATORS)
    check_choice("curve", settings.curve, CURVES)
    check_installed()

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", OldAgeWarning)
        source = request.source()
        selected = Selecting(source.table, request.conditions)
        if selected.rest:
            raise OldAgeError(f"A report selects by keys, and {selected.rest[0].column!r} is none.")
        studies = analyse(selected.table, selected.rows, settings)
    notes = list(dict.fromkeys(str(w.message) for w in caught if w.category is OldAgeWarning))
    for note in notes:
        warn(note)
    page = render(
        studies,
        settings,
        files=[os.path.basename(file) for file in request.files],
        made_from=source.made_from,
        notes=notes,
        reword=lambda text: with_flags(text, request.flags),
    )
    if output is None:
        request.print(page)
    else:
        with whole_file(output, request.inputs) as draft:
            draft.write_text(page, encoding="utf-8")

    for doubt in (doubt for study in studies for doubt in study.doubts[:1]):
        warn(doubt)
    # A census without deaths has no life table, and its report is complete all the same.
    failed = [study for study in studies if study.failure and study.has_rates]
    if not failed:
        return 0
    kind = "error" if len(failed) == len(studies) else "warning"
    count = f"{len(failed)} of {len(studies)} populations have no life table"
    say(kind, with_flags(f"{count}: {failed[0].failure}", request.flags))
    return FAILED if kind == "error" else 0


REPORT = Command(
    "report",
    _SUMMARY,
    _run,
    {
        "open_age": Option(
            "open_age", "int", help="Correct from this age on. By default, the advised one."
        ),
        "method": METHOD,
        "curve": CURVE,
        "growth_rate": Option("growth_rate", "PerPopulation"),
        "interval": Option("interval", "float", Settings.interval),
    },
    f"{_SUMMARY} It needs no other file and no network. Of more than 12 populations, those of "
    "the latest date are shown; choose others with --select.",
    output="an .html file",
)
