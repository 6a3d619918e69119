"""One block in Python and in R: which values count as compared, and whether they agree."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._labels.jobs.job import Job, Result
from .._methods.thin_tops import ON_PURPOSE
from .._numerics import status as st
from .._numerics.arrays import Bools, Floats
from .._wording import option
from .counterparts import COUNTERPARTS
from .engine import engine
from .faults import with_faults
from .remote import pool_in_r, run_in_r

_LABELS = ("open_age", "start_age", "method", "law", "likelihood", "limit", "of")
_DISAGREE = "Python and R disagree for some populations; see the column 'agree'."


def _or_nan(values: Floats, status: st.Status) -> Floats:
    """A kernel's values mean nothing where it failed."""
    ok = status == st.OK
    return np.where(ok[..., None] if np.ndim(values) > ok.ndim else ok, values, np.nan)


@dataclass(frozen=True)
class Comparison:
    method: str
    quantity: str
    job: Job
    options: Mapping[str, Any]
    """Those that go to R."""
    lent: Callable[[Block], Result] | None
    """The estimator whose results R must be given, since it has none of that name."""
    may_close_lower: bool
    """Whether Python chooses the open age of populations whose top ages are thin."""
    tolerance: float

    def prepare(self, block: Block) -> dict[str, Floats]:
        columns = dict(self.job.prepare(block)) if self.job.prepare else {}
        if self.job.open_age is not None:
            observed = self.options.get("mean_age") == "observed"
            columns |= pool_in_r(block, open_age=int(self.job.open_age), mean_age=observed)
        return columns

    def compare(self, block: Block) -> Result:
        quantity, counterpart = self.quantity, COUNTERPARTS[self.method]
        beside = counterpart.beside.split()
        if quantity == "loglik" and "deaths" not in block.columns:
            raise OldAgeError("Rates alone have no likelihood to compare. Add 'exposure'.")
        ours = self.job.kernel(block)
        source = self._for_r(block, ours)
        given = source.given
        theirs = run_in_r(self.method, source, self.options, [quantity, *beside], ours.ages)

        python, r = {**ours.values, **ours.by_age}[quantity], theirs.values[quantity]
        if quantity not in ours.keep:
            python = _or_nan(python, ours.status)
        if ours.rows is not None:
            python = np.where(ours.rows, python, np.nan)
        # A steep Gompertz curve reaches rates in the thousands, which no solver fixes to 1e-6.
        scale = np.maximum(r, 1) if quantity == "mx" else 1
        agree = (np.abs(python - r) <= self.tolerance * scale) | (np.isnan(python) & np.isnan(r))
        compared = ~np.isnan(python - r) & ~self._passed_through(ours, r, given)
        sides = {"python": python, "r": r, "difference": python - r}
        sides |= {"agree": agree, "compared": compared}

        values = {name: ours.values[name] for name in _LABELS if name in ours.values}
        if ours.ages is None:
            values |= sides
        if counterpart.quantities == quantity:
            values["quantity"] = quantity
        if "ex" in given:
            values["ex_from"] = "given" if self.lent is None else "python"
        elif "estimator" in self.options:
            values["ex_from"] = "r"
        for name in beside:
            values |= {name: ours.values[name], f"r_{name}": theirs.values[name]}
        values |= {
            "handed": ", ".join(counterpart.handed or theirs.handed),
            "engine": engine().name,
        }
        notes = [*ours.notes, *engine().notes]
        if not agree.all():
            notes.append(_DISAGREE)
        return Result(
            ours.status,
            values | {"r_status": theirs.status},
            ours.ages,
            {} if ours.ages is None else {n: ours.by_age[n] for n in ("n", "open")} | sides,
            # R may have closed its table at a higher age.
            None if ours.rows is None else ours.rows | ~np.isnan(r),
            keep=[*sides, *(f"r_{name}" for name in beside)],
            notes=notes,
            cautions=ours.cautions,
        )

    def _for_r(self, block: Block, ours: Result) -> Block:
        """The block, with all that R must be handed of Python's own work."""
        if self.method == "correct":
            return with_faults(block)
        given = dict(block.given)
        if self.lent is not None:
            estimate = self.lent(block)
            given["ex"] = _or_nan(estimate.values["ex"], estimate.status)
        if self.may_close_lower and block.open_age > ON_PURPOSE:
            if self.lent is not None:
                raise OldAgeError(
                    f"R lacks this estimator, so the check needs {option('open_age')}."
                )
            given["chosen_open_age"] = np.broadcast_to(ours.values["open_age"], block.shape)
        return replace(block, given=given)

    def _passed_through(self, ours: Result, r: Floats, given: Mapping[str, Floats]) -> Bools:
        """Where R only returns what it was handed: an observed rate, or a given `ex`."""
        if self.quantity == "mx":
            return ~np.asarray(ours.by_age["extrapolated"], bool)
        if self.quantity == "ex" and "ex" in given:
            ex = given["ex"] if ours.ages is None else given["ex"][..., None]
            return np.isclose(r, ex, rtol=1e-12, atol=0)
        return np.zeros(r.shape, bool)
