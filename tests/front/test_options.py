"""Every option is described once, in its docstring and on the command line."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import pandas_oldage as oa
from pandas_oldage._accessors import FrameAccessor
from pandas_oldage._cli.commands import all_commands
from pandas_oldage._cli.options import help_text
from pandas_oldage._cli.reading import reading_options
from pandas_oldage._methods.docstrings import described, with_shared_options
from pandas_oldage._methods.option_types import type_of
from pandas_oldage._methods.shared_options import SHARED
from pandas_oldage._plots import Plots
from pandas_oldage._wording import call, in_shell, option
from tests.support import ROOT

PYTHON_ONLY = re.compile("/(_fitting|cubes)/")
PUBLIC = {
    name: function
    for owner in (oa, FrameAccessor, Plots)
    for name, function in inspect.getmembers(owner, inspect.isfunction)
    if not name.startswith("_")
}


def test_every_option_has_an_entry_in_its_docstring():
    missing = [
        f"{name}({parameter})"
        for name, function in PUBLIC.items()
        for parameter in inspect.signature(function).parameters
        if parameter != "self" and not described(function).get(parameter)
    ]
    assert not missing, " ".join(missing)


def test_every_flag_has_help():
    groups = {name: command.options for name, command in all_commands().items()}
    missing = [
        f"{name} {one.flag}"
        for name, options in {**groups, "reading": reading_options()}.items()
        for one in options.values()
        if not one.description
    ]
    assert not missing


def test_no_help_page_speaks_python(oldage):
    python = re.compile(r"\bNone\b|DataFrame|DataArray|\boa\.|pandas_oldage|\w\(\)|\w=[\s.,]|`")
    pages = {name: oldage(name, "--help").out for name in all_commands()}
    assert not {name: found for name, page in pages.items() if (found := python.findall(page))}


def test_shared_entries_join_a_docstring_in_the_order_of_the_signature():
    def method(*, open_age=None, slope=0.1, by=None, errors="warn"):
        """Summary.

        Parameters
        ----------
        slope
            Its own.
        errors
            Another meaning.

        Returns
        -------
        A table.
        """

    entries = described(with_shared_options(method))
    assert list(entries) == ["open_age", "slope", "by", "errors"]
    assert (entries["by"], entries["errors"]) == (SHARED["by"].help, "Another meaning.")
    assert method.__doc__.endswith("meaning.\n\nReturns\n-------\nA table.")


@pytest.mark.parametrize(
    ("annotation", "text", "value"),
    [
        ("int | None", "75", 75),
        ("str", "007", "007"),
        ("tuple[int, int]", "30..65", (30, 65)),
        ("tuple[int, int] | None", "30,65", (30, 65)),
        ("int | Iterable[int]", "70", 70),
        ("Iterable[int]", "70,80..82", [70, 80, 81, 82]),
        ("float | Mapping[int, float]", "0=0.1,1=1.5", {0: 0.1, 1: 1.5}),
        ("Literal['auto'] | PerPopulation", "auto", "auto"),
        ("Literal['auto'] | PerPopulation", "female=0.8", {"female": 0.8}),
    ],
)
def test_typed_words_become_the_value_that_the_annotation_names(annotation, text, value):
    assert type_of(annotation).parse("name", text) == value


def test_help_shows_options_as_flags_and_leaves_columns_alone():
    text = help_text(
        '`ex` exceeds it, with `anchor="smooth"` or `structure`', ["ex", "anchor", "structure"]
    )
    assert text == "ex exceeds it, with --anchor smooth or --structure"


def test_messages_are_worded_for_where_the_user_is():
    assert call("mitra", open_age=75) == "mitra(open_age=75)"
    with in_shell({"mitra()": "estimate --method mitra"}):
        assert call("mitra", open_age=75) == "'oldage estimate --method mitra --open-age 75'"
        assert option("unit", {"deaths": 0.25}) == "--unit deaths=0.25"


def test_every_flag_of_the_release_is_still_there(oldage):
    lines = Path(__file__).with_name("released_flags.txt").read_text().splitlines()[1:]
    for name, *flags in map(str.split, lines):
        assert set(flags) <= set(re.findall(r"--[\w-]+", oldage(name, "--help").out)), name


def message_parts(node):
    """The text in a module, but for docstrings and what `either` keeps for Python's users."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node
    elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "either":
        yield from message_parts(node.args[-1])
    elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "reason":
        return  # A status is stored in users' files, so its text cannot change.
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            # A record's own facts are in Python's terms, and are no messages.
            target = child.targets[0] if isinstance(child, ast.Assign) else child
            name = getattr(target, "id", None) or getattr(target, "arg", None) or ""
            if not name.lower().endswith(("as_published", "departures", "python")):
                yield from message_parts(child)


def test_no_message_spells_out_a_python_call_or_option():
    """They must come from `_wording`, which words them for the shell too."""
    names = {p for function in PUBLIC.values() for p in inspect.signature(function).parameters}
    # Messages name populations as "year=1990, sex=male", and the shell has "--unit deaths=1000".
    options, calls = "|".join(names - {"year", "sex", "deaths", "exposure"}), "|".join(PUBLIC)
    python = re.compile(rf"(?<![\w`-])(?:(?:{options})=|(?:{calls})\()|\.oldage\b|\boa\.|\.query\(")
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}: {match[0]}"
        for path in sorted((ROOT / "pandas_oldage").glob("_[a-z]*/**/*.py"))
        if not PYTHON_ONLY.search(path.as_posix())
        for node in message_parts(ast.parse(path.read_text(encoding="utf-8")))
        if " " in node.value and (match := python.search(node.value))
    ]
    assert not found, "\n".join(found)


def test_everything_public_has_a_docstring():
    assert [name for name, function in PUBLIC.items() if not inspect.getdoc(function)] == []
