"""The column `caution`: a method's own doubts, after those that came with its input."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._numerics.arrays import Bools, Ints
from ..._numerics.cautions import doubts_in
from .job import Text

CAUTION = "caution"


def read_cautions(column: "NDArray[Any] | pd.Series[Any]") -> Text:
    """An earlier result's `caution`. A file gives empty text back as a missing value."""
    codes, distinct = pd.factorize(column)
    labels = [text.strip() if isinstance(text, str) else "" for text in distinct]
    return Text(codes + 1, ["", *labels])


def merged(texts: Iterable[object]) -> str:
    """The cautions of populations that are pooled, with no sentence twice."""
    distinct = [text for text in dict.fromkeys(texts) if isinstance(text, str) and text]
    return " ".join(
        dict.fromkeys(part for text in distinct for part in re.split(r"(?<=\.) ", text))
    )


def joined_cautions(bits: Ints | None, inherited: Text | None, exists: Bools) -> Text:
    """Each population's text, with no doubt twice. It is empty where there is no result."""
    nothing = np.zeros(exists.size, np.int64)
    earlier = inherited or Text(nothing, [""])
    own, kinds = pd.factorize(nothing if bits is None else bits * exists)
    codes, pairs = pd.factorize(earlier.codes * exists * kinds.size + own)
    labels = []
    for pair in pairs.tolist():
        before, doubts = (
            earlier.labels[pair // kinds.size],
            doubts_in(int(kinds[pair % kinds.size])),
        )
        new = [" ".join(doubt) for doubt in doubts if doubt.text not in before]
        labels.append(" ".join([before, *new]).strip())
    return Text(codes, labels)
