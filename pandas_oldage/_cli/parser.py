"""From the typed words to a request."""

import argparse
import difflib
import textwrap
from collections.abc import Mapping, Sequence
from typing import NoReturn

from .._errors import OldAgeError
from .._methods.estimators.base import ESTIMATORS
from .._output.version import version
from .commands import all_commands
from .options import Option, help_text
from .reading import reading_options
from .request import Command, Request
from .selection import Condition

_CALLS = {f"{name}()": f"estimate --method {name}" for name in ESTIMATORS}
_CALLS |= {"life_expectancy()": "estimate", "read_table()": "tidy"}
_TABLE_OUTPUT = "a .csv, .tsv, .csv.gz, .xlsx or .parquet file. By default the table is printed"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise OldAgeError(f"{message[:1].upper()}{message[1:]}. See '{self.prog} --help'.")


def _overview(commands: Mapping[str, Command]) -> str:
    rows = [
        textwrap.fill(
            help_text(command.summary),
            100,
            initial_indent=f"  {name:<22}",
            subsequent_indent=" " * 24,
        )
        for name, command in commands.items()
    ]
    main = sum(command.is_main for command in commands.values())
    return "\n".join(
        [
            "usage: oldage COMMAND FILE... [options]\n",
            "Life expectancy and death rates at old age, where ages are misreported.\n",
            "commands:",
            *rows[:main],
            "\nsingle methods:",
            *rows[main:],
            "\n'oldage COMMAND --help' lists a command's options. Start with 'oldage demo'.",
        ]
    )


def _reading_options(command: Command) -> dict[str, Option]:
    options = reading_options() if command.reads else {}
    return {name: option for name, option in options.items() if name not in command.options}


def _parser(command: Command, reading: Mapping[str, Option]) -> _Parser:
    paragraphs = help_text(command.details or command.summary, command.options).split("\n\n")
    parser = _Parser(
        prog=f"oldage {command.name}",
        usage=f"%(prog)s {'FILE... ' * command.reads}[options]",
        description="\n\n".join(textwrap.fill(" ".join(text.split()), 79) for text in paragraphs),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    if command.reads:
        parser.add_argument(
            "files", nargs="+", metavar="FILE", help="One table, or deaths and population apart."
        )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help=f"Write {command.output or _TABLE_OUTPUT}."
    )
    parser.add_argument(
        "-s",
        "--select",
        action="append",
        default=[],
        metavar="KEY=VALUES",
        help="Keep these rows only, as in sex=female, region=North,South or year=2000..2010. "
        "May be repeated. Other years still serve as history.",
    )
    groups = {parser: command.options, parser.add_argument_group("reading the files"): reading}
    for group, options in groups.items():
        for option in options.values():
            option.add_to(group, options)
    return parser


def _find(word: str, commands: Mapping[str, Command]) -> Command:
    name = word.replace("_", "-")
    if name in commands:
        return commands[name]
    close = difflib.get_close_matches(name, commands, 1)
    hint = f"Did you mean '{close[0]}'?" if close else "'oldage --help' lists them."
    raise OldAgeError(f"{word!r} is not a command. {hint}")


def parse(words: Sequence[str]) -> Request:
    """Raises `SystemExit` once it has printed help or the version."""
    commands = all_commands()
    if not words or words[0] in ("-h", "--help", "--version"):
        print(f"oldage {version()}" if "--version" in words[:1] else _overview(commands))
        raise SystemExit(0 if words else 2)
    command = _find(words[0], commands)
    reading = _reading_options(command)
    known = {**reading, **command.options}
    flags = dict(_CALLS)
    if "method" in known and "ex" not in known:
        flags["ex"] = "--method"
    typed = vars(_parser(command, reading).parse_intermixed_args(words[1:]))
    files = typed.get("files", [])
    inputs = list(files)
    values = {name: known[name].value(typed[name], inputs) for name in known if name in typed}
    return Request(
        command,
        files,
        options={name: value for name, value in values.items() if name in command.options},
        reading={name: value for name, value in values.items() if name in reading or name == "by"},
        conditions=[Condition.parse(text) for text in typed["select"]],
        output=typed["output"],
        inputs=inputs,
        flags=flags,
        words=words,
    )
