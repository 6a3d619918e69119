"""Doubts about a result that does exist: bits in arrays, and sentences in the column `caution`.

A population can have several doubts, so their flags are combined with `|`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Ints


class Doubt(NamedTuple):
    """What is doubtful, and what to do. Both are in a demographer's words, and name no code."""

    text: str
    next_step: str


DOUBTS: list[Doubt] = []
_BITS = 63


def doubt(text: str, next_step: str) -> int:
    """Declare a doubt, at import time, and return its bit. Each argument is one sentence."""
    if (new := Doubt(text, next_step)) not in DOUBTS:
        if len(DOUBTS) == _BITS:
            raise ValueError(f"There is room for {_BITS} doubts: {text!r}")
        DOUBTS.append(new)
    return 1 << DOUBTS.index(new)


def flag(doubtful: ArrayLike, bit: int) -> Ints:
    """`bit` where `doubtful` holds, and 0 elsewhere."""
    return np.asarray(np.asarray(doubtful, bool) * np.int64(bit))


def doubts_in(bits: int) -> list[Doubt]:
    """The doubts of one population."""
    return [found for position, found in enumerate(DOUBTS) if bits >> position & 1]


def sentences(bits: int) -> str:
    """The text of the column `caution`, which is empty where there is no doubt."""
    return " ".join(f"{text} {next_step}" for text, next_step in doubts_in(bits))
