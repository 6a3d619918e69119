"""Write the R package's verbs and their help, from the Python library's own functions and records.

Run `python r-bridge/generate.py` after a change to a signature, a docstring or a record. A test
fails until that is done.
"""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pandas_oldage._methods.docstrings import described, introduction
from pandas_oldage._methods.records import RECORDS
from pandas_oldage._methods.shared_options import SHARED
from pandas_oldage._rbridge.verbs import verbs

PACKAGE = Path(__file__).resolve().parent
NOTICE = "Written by generate.py from the Python library. Do not edit by hand."
VERBS = verbs()
Parameter = inspect.Parameter
Function = Callable[..., Any]

_CONSTANTS = {"None": "NULL", "True": "TRUE", "False": "FALSE", "NaN": "NA"}
_DATA = "A data frame with a row for each population and age; see `?oldage` for its columns."


def base_functions() -> dict[str, str]:
    """The verbs that are also functions of one population in base R, and their first argument."""
    sources = "".join(path.read_text("utf-8") for path in sorted(PACKAGE.glob("R/*.R")))
    return dict(re.findall(r"^(\w+)\.default <- function\((\w+)", sources, re.MULTILINE))


def literal(value: object) -> str:
    """A default value as R code."""
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, range):
        return f"seq({value[0]}, {value[-1]}, {value.step})"
    if isinstance(value, tuple | list):
        return f"c({', '.join(map(literal, value))})"
    if value is None or isinstance(value, int | float):
        return _CONSTANTS.get(repr(value), repr(value).removesuffix(".0"))
    raise TypeError(f"Teach literal() how R writes {value!r}.")


def formals(function: Function, data: str) -> list[str]:
    """R's arguments. Those after `...` must be named, like Python's keyword-only ones."""
    leading, named = [], []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            continue
        text = data if name == "self" else name
        if parameter.default is not Parameter.empty:
            text += f" = {literal(parameter.default)}"
        (named if parameter.kind == Parameter.KEYWORD_ONLY else leading).append(text)
    return [*leading, "...", *named]


def call(head: str, arguments: list[str], width: int) -> str:
    """`head(arguments)`, with lines broken only between arguments."""
    joined = ", ".join(argument.replace(" ", "\0") for argument in arguments)
    if len(head) + len(joined) + 2 > width:
        lines = textwrap.wrap(joined, width - 2, break_long_words=False, break_on_hyphens=False)
        joined = "".join(f"\n  {line}" for line in lines) + "\n"
    return f"{head}({joined})".replace("\0", " ")


def definition(name: str, function: Function, first: str | None) -> str:
    """A verb. One that base R has too is a generic, which goes to Python for a data frame."""
    data = first or "data"
    takes_data = "self" in inspect.signature(function).parameters
    body = f'forward("{name}", "{data}")' if takes_data else f'forward("{name}")'
    generic, method = "", name
    if first:
        generic = f'{name} <- function({first}, ...) UseMethod("{name}")\n\n'
        method += ".data.frame"
    head = call(f"{method} <- function", formals(function, data), 98)
    return f"{generic}{head} {{\n  {body}\n}}\n"


def inline(text: str) -> str:
    """A docstring's prose as Rd, with Python's words for values replaced by R's."""
    text = re.sub(r"[\\%{}]", r"\\\g<0>", " ".join(text.split()))
    text = re.sub(r"\b(None|True|False|NaN)\b", lambda found: _CONSTANTS[found[0]], text)
    text = re.sub(r"\b(?:oa|pandas_oldage)\.refit\.", "refit_", text)
    text = re.sub(r"\bDataFrame\b", "data frame", re.sub(r"\bdict\b", "named list", text))
    text = text.replace("`OldAgeError`", "`oldage_error`")
    text = text.replace("`OldAgeWarning`", "`oldage_warning`")

    def code(found: re.Match[str]) -> str:
        if found[1] in VERBS:
            return rf"\code{{\link{{{found[1]}}}}}"
        # In \code, Rd would take a lone quotation mark for the start of a string.
        tag = "verb" if "'" in found[1] or found[1].count('"') % 2 else "code"
        return rf"\{tag}{{{found[1]}}}"

    return re.sub(r"`([^`]+)`", code, text)


def fill(text: str) -> str:
    return textwrap.fill(text, 96, break_long_words=False, break_on_hyphens=False)


def prose(text: str) -> str:
    """Paragraphs and lists of bullets."""
    blocks = []
    for block in text.strip().split("\n\n"):
        lead, *items = re.split(r"^- ", block, flags=re.MULTILINE)
        lines = [fill(inline(lead))] if lead else []
        if items:
            lines += [r"\itemize{", *(fill(rf"\item {inline(item)}") for item in items), "}"]
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def section(function: Function, title: str) -> str:
    pattern = rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-{{4,}}$|\Z)"
    found = re.search(pattern, inspect.getdoc(function) or "", re.MULTILINE | re.DOTALL)
    return found[1].strip() if found else ""


def arguments(function: Function, data: str) -> Iterator[str]:
    """An entry for each argument. Those that share a text share an entry."""
    texts, entries, dots = described(function), {}, "Must be empty: give the options by name."
    for name, parameter in inspect.signature(function).parameters.items():
        text = _DATA if name == "self" else texts.get(name, "See the description.")
        # That sentence is about Python's own types, such as a Series.
        text = text.replace(SHARED["ex"].python, "See `?oldage` for values by population.")
        if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            dots = text
        else:
            entries.setdefault(text, []).append(data if name == "self" else name)
    for text, names in [*entries.items(), (dots, ["..."])]:
        yield fill(rf"\item{{{', '.join(names)}}}{{{inline(text)}}}")


def facts(name: str) -> str:
    """What the method's record says."""
    if (record := RECORDS.get(name)) is None:
        return ""
    source = f" ({record.citation})" if record.citation else ""
    sentences = [f"The method is {record.origin}{source}.", record.departures]
    if record.as_published:
        sentences.append(f"The source's own method is `{record.as_published}`.")
    if record.needs:
        sentences.append(f"It needs {record.needs}.")
    if record.ages:
        sentences.append(f"It works at open ages from {record.ages[0]} to {record.ages[1]}.")
    return " ".join(sentences)


def help_page(name: str, function: Function, first: str | None) -> str:
    data = first or "data"
    summary = " ".join(introduction(function).split("\n\n")[0].split())
    title = re.split(r"[:;] |\. (?=[A-Z`])", summary)[0].replace("`", "").rstrip(".")
    usage = call(name, formals(function, data), 76)
    aliases, see_also = [name], ""
    if first:
        method = rf"\method{{{name}}}{{data.frame}}{usage.removeprefix(name)}"
        usage = f"{name}({first}, ...)\n\n{method}"
        aliases.append(f"{name}.data.frame")
        see_also = rf"\code{{\link{{{name}.default}}}} takes one population, and needs no Python."
    parts = {
        "description": prose(introduction(function)),
        "usage": usage,
        "arguments": "\n".join(arguments(function, data)),
        "details": prose(facts(name)),
        "value": prose(f"A data frame. {section(function, 'Returns')}"),
        "seealso": see_also,
    }
    lines = [f"% {NOTICE}", rf"\name{{{name}}}", *(rf"\alias{{{alias}}}" for alias in aliases)]
    lines.append(rf"\title{{{inline(title)}}}")
    lines += [f"\\{tag}{{\n{text}\n}}" for tag, text in parts.items() if text]
    return "\n".join(lines) + "\n"


def generated() -> dict[Path, str]:
    """The text of each generated file."""
    base = base_functions()
    code = [f"# {NOTICE}\n", f"verb_names <- {call('c', [literal(n) for n in VERBS], 86)}\n"]
    code += [definition(name, function, base.get(name)) for name, function in VERBS.items()]
    by_hand = (PACKAGE / "NAMESPACE").read_text("utf-8").partition(f"# {NOTICE}")[0].rstrip()
    exports = [f"export({name})" for name in VERBS]
    exports += [
        f"S3method({n}, {kind})" for n in sorted(base) for kind in ("default", "data.frame")
    ]
    files = {
        PACKAGE / "R" / "verbs.R": "\n".join(code),
        PACKAGE / "NAMESPACE": "\n".join([by_hand, "", f"# {NOTICE}", *exports, ""]),
    }
    for name, function in VERBS.items():
        files[PACKAGE / "man" / f"verb-{name}.Rd"] = help_page(name, function, base.get(name))
    # seg() needs the model life tables where there is no Python.
    for table in PACKAGE.parent.glob("pandas_oldage/coefficients/west_*.csv"):
        files[PACKAGE / "inst" / "coefficients" / table.name] = table.read_text("utf-8")
    return files


def outdated() -> dict[Path, str | None]:
    """The files that must change, with their new text, or None if they must go."""
    wanted: dict[Path, str | None] = dict.fromkeys(PACKAGE.glob("man/verb-*.Rd"))
    return {
        path: text
        for path, text in (wanted | generated()).items()
        if not path.exists() or path.read_text("utf-8") != text
    }


if __name__ == "__main__":
    changes = outdated()
    for path, text in changes.items():
        if text is None:
            path.unlink()
        else:
            path.write_text(text, "utf-8", newline="\n")
    print(f"{len(changes)} files changed.")
