"""Options and methods in messages, written as the user would type them: in Python or in a shell.

Call these when the message is made, not at import time.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from shlex import quote

_FLAGS: ContextVar[Mapping[str, str] | None] = ContextVar("flags", default=None)


@contextmanager
def in_shell(flags: Mapping[str, str]) -> Iterator[None]:
    """Word messages for the command line.

    `flags` holds what is typed for an option or a call that does not go by its own name, as in
    `{"ex": "--method", "mitra()": "estimate --method mitra"}`.
    """
    token = _FLAGS.set(flags)
    try:
        yield
    finally:
        _FLAGS.reset(token)


def either(python: str, shell: str) -> str:
    """The words that fit where the user is."""
    return python if _FLAGS.get() is None else shell


def option(name: str, value: object = ...) -> str:
    """`open_age=75` or `--open-age 75`. Without a value, `open_age=` or `--open-age`."""
    flags = _FLAGS.get()
    if flags is None:
        return f"{name}=" if value is ... else f"{name}={value!r}"
    flag = flags.get(name, f"--{name.replace('_', '-')}")
    if value is ... or value is True:
        return flag
    if value is False:
        return f"--no-{flag[2:]}"
    if isinstance(value, Mapping):
        value = [f"{key}={item}" for key, item in value.items()]
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    return f"{flag} {quote(text)}"


def call(method: str, **options: object) -> str:
    """`diagnose(open_age=75)` or `'oldage diagnose --open-age 75'`."""
    typed = [option(name, value) for name, value in options.items()]
    command = (_FLAGS.get() or {}).get(f"{method}()", method.replace("_", "-"))
    words = " ".join(["oldage", command, *typed])
    return either(f"{method}({', '.join(typed)})", f"'{words}'")


def column(role: str, name: object = ...) -> str:
    """How to say that a column of the user's has a role: `tidy(age='Alter')` or `--age Alter`."""
    if name is ...:
        return either(f"tidy({role}=...)", f"{option(role)} COLUMN")
    return either(f"tidy({option(role, name)})", option(role, name))
