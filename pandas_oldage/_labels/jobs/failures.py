"""The one warning, or the error, for the populations of a call that fail or are in doubt."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._errors import OldAgeError, check_choice, warn
from ..._numerics import status as st
from ..._numerics.arrays import Ints
from ..._numerics.cautions import DOUBTS, Doubt
from .caution import CAUTION
from .job import Result, Text


def status_codes(texts: "NDArray[Any] | pd.Series[Any]") -> st.Status:
    """The codes of an earlier result's `status`; OK for any text that is not ours."""
    positions, distinct = pd.factorize(texts)
    codes = [st.TEXTS.index(text) if text in st.TEXTS else st.OK for text in distinct]
    return np.array([*codes, st.OK], np.int16)[positions]


def check_errors(errors: object) -> None:
    """The option `errors`."""
    check_choice("errors", errors, ("warn", "raise", "ignore"))


class Failures:
    """Collects the failures, doubts and notes of one call."""

    def __init__(self, errors: str) -> None:
        check_errors(errors)
        self._errors = errors
        self._counts: Counter[int] = Counter()
        self._examples: dict[int, str] = {}
        self._doubts: Counter[Doubt] = Counter()
        self._doubted: dict[Doubt, str] = {}
        self._total = 0
        self._notes: dict[str, None] = {}

    def note(self, notes: Iterable[str]) -> None:
        self._notes |= dict.fromkeys(notes)

    def add(self, status: st.Status, describe: Callable[[Ints], str]) -> None:
        """Count a job's failures. An empty cell of a cube is not a population."""
        self._total += int((status != st.NO_DATA).sum())
        for code, count in enumerate(np.bincount(status).tolist()):
            if count and code not in (st.OK, st.NO_DATA):
                self._counts[code] += count
                if code not in self._examples and self._errors != "ignore":
                    members = np.flatnonzero(status == code)
                    shown = members if self._errors == "raise" else members[:1]
                    self._examples[code] = describe(shown)

    def add_cautions(self, cautions: Text, describe: Callable[[Ints], str]) -> None:
        """Count the doubts in a column `caution`, as `read_cautions` gives it."""
        for doubt in DOUBTS if self._errors != "ignore" else ():
            holds = np.array([doubt.text in label for label in cautions.labels])
            if holds.any() and (members := np.flatnonzero(holds[cautions.codes])).size:
                self._doubts[doubt] += members.size
                self._doubted.setdefault(doubt, describe(members))

    def add_result(self, result: Result, describe: Callable[[Ints], str]) -> None:
        """Take all that a job has to say."""
        self.add(result.status, describe)
        self.note(result.notes)
        if CAUTION in result.values:
            self.add_cautions(result.values[CAUTION], describe)

    def report(self, *, quiet: bool = False) -> None:
        """Raise or warn as `errors` asks. `quiet` leaves out the warning."""
        sentences = [
            f"Caution for {count} of {self._total} populations ({self._doubted[doubt]}): "
            f"{doubt.text} {doubt.next_step}"
            for doubt, count in self._doubts.most_common()
        ]
        sentences += self._notes
        if self._counts and self._errors != "ignore":
            reasons = " ".join(
                f"{count}: {st.TEXTS[code]} ({'e.g. ' * (count > 1)}{self._examples[code]})."
                for code, count in self._counts.most_common()
            )
            summary = f"{self._counts.total()} of {self._total} populations have no result"
            if self._errors == "raise":
                raise OldAgeError(f"{summary}. {reasons}")
            sentences.insert(0, f"{summary}; see the column 'status'. {reasons}")
        if sentences and not quiet:
            warn(" ".join(sentences))
