"""Lines on stderr."""

import re
import sys

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: object) -> str:
    """Text without control characters, which a terminal would obey."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(text))


def say(kind: str, text: str) -> None:
    """One line on stderr."""
    print(f"oldage: {kind}: {printable(' '.join(text.split()))}", file=sys.stderr)
