"""The one place where an estimator is chosen for a population.

The data at hand make a situation, and each situation has a best estimator. `calibrated` corrects
that one's result. `auto` is `calibrated` at the open ages where it is fitted, and the best
estimator alone at the others; it then gives populations that still lack data to the fallbacks.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Result, Text
from ..._numerics import status as st
from ..._numerics.anchor import NO_ANCHOR
from ..._numerics.arrays import Bools, Floats, Ints
from ..._numerics.cohorts import WINDOW
from ..._numerics.growth import NO_GROWTH, growth_rate
from ..._numerics.quiet import quiet
from ..._wording import option
from ..inputs import NO_GIVEN_GROWTH, below_of, census_gap, open_rate, stated_growth, variant
from ..overlay import overlay
from .base import kernel_of
from .registry import FACTS
from .situations import CENSUSES, SERIES, SITUATIONS, Situation, situation_of

CORRECTED, FOLLOWED = "calibrated", "cohort_component"
# These say that a method lacks some data. Any other failure says that the data are wrong, and
# another method would only hide that.
_LACKING = (st.MISSING, st.NO_EXPOSURE, NO_ANCHOR, NO_GROWTH, NO_GIVEN_GROWTH)


class Choice(NamedTuple):
    """Each population's situation and best estimator, and the results of those estimators."""

    situation: Ints
    base: Text
    results: Mapping[str, Result]
    notes: list[str]

    def _pick(self, column: Callable[[Result], Any]) -> Any:
        own = [self.base.codes == self.base.labels.index(name) for name in self.results]
        return np.select(own, [column(result) for result in self.results.values()], 0)

    def value(self, name: str, default: float = np.nan) -> Floats:
        """A column of each population's own estimator, or `default` where that has none."""
        picked: Floats = self._pick(lambda result: result.values.get(name, default))
        return picked

    @property
    def status(self) -> st.Status:
        return np.asarray(self._pick(lambda result: result.status), np.int16)


def _best_at(open_age: int) -> dict[Situation, str]:
    """The best estimator for each situation that has one at this open age."""
    covering = {name: facts for name, facts in FACTS.items() if facts.covers(open_age)}
    return {situation: name for name, facts in covering.items() for situation in facts.best_for}


def _present(block: Block) -> Bools:
    return np.asarray(~np.isnan(block.counts_or_rates()[0]).all(axis=-1))


def _without_history(block: Block) -> Ints:
    """The situation of each date on its own."""
    stated = stated_growth(block)
    growth = np.zeros(block.shape, bool) if stated is None else ~np.isnan(stated)
    if not block.has_counts:
        return np.where(growth, Situation.RATES_GROWTH, Situation.RATES)
    grouped: Bools | bool = False
    if block.ages.size >= 3:
        grouped = below_of(block, WINDOW, True).coarse.reshape(block.shape)
    return np.where(growth, Situation.GROWTH, Situation.ONE_DATE) + grouped


@quiet
def choose(
    block: Block, *, corrected: bool, censuses: bool = True, level: float | None = None
) -> Choice:
    """Find each population's situation, and run the estimators that are best for those.

    `corrected` says that a fitted correction will follow. Without `censuses`, or with a growth
    rate given as an option, a table from two censuses counts as one date with a growth rate.
    """
    situation, results = _without_history(block), {}
    follows = np.zeros(block.shape, bool)
    if "growth_span" in block.columns and ("growth_rate" in block.given or not censuses):
        columns = {name: v for name, v in block.columns.items() if name != "growth_span"}
        block = variant(block, columns=columns)
    if block.has_counts and (block.has_history or not np.isnan(census_gap(block)).all()):
        result = results[FOLLOWED] = kernel_of(FOLLOWED, level)(block)
        found, history = situation_of(block, result.values), result.values["history"]
        known = np.isin(found, SERIES)
        if corrected:
            # The correction uses the growth of the open group, which misleads across a break.
            known &= growth_rate(block.year, block.exposure[..., -1]).span <= history + 1e-6
        follows = known = known | np.isin(found, CENSUSES)
        if not corrected:  # Then even a short history is better than none.
            follows = known | (_present(block).cumsum(axis=-1) > 1)
        follows = follows & (result.status == st.OK)
        situation = np.where(known & follows, found, situation)

    names = [name for name, facts in FACTS.items() if facts.best_for]
    best = _best_at(block.open_age)
    # Rates alone, at an age that their estimator does not cover, can only hope for a growth rate.
    default = best[Situation.RATES_GROWTH]
    codes = np.array([names.index(best.get(own, default)) for own in Situation])[situation]
    codes[follows] = names.index(FOLLOWED)
    for code, name in enumerate(names):
        if name not in results and (codes == code).any():
            results[name] = kernel_of(name, level)(variant(block, has_history=False))
    notes = []
    if "growth_rate" in block.given and (follows & ~np.isnan(block.given["growth_rate"])).any():
        notes.append(
            f"{option('growth_rate')} was not used for dates whose cohorts can be followed from "
            "earlier dates, which is more accurate. To use it there, ask for an estimator such as "
            "'iterative' or 'mitra'."
        )
    return Choice(situation, Text(codes, names), results, notes)


def _has_base(block: Block) -> bool:
    """Whether the table allows the best estimator of some situation."""
    if not block.has_open_rate or block.ages.size < 3:
        return False
    for_rates = Situation.RATES in _best_at(block.open_age)
    return block.has_counts or for_rates or stated_growth(block) is not None


def _recoded(name: str | Text) -> Text:
    """Estimators' names as codes into the one list of them all."""
    names, text = list(FACTS), Text(np.zeros((), int), [name]) if isinstance(name, str) else name
    return Text(np.array([names.index(label) for label in text.labels])[text.codes], names)


def _as_auto(result: Result, situation: Ints) -> Result:
    """A result with the columns of `auto`. An estimator without a correction is its own base."""
    found = result.values
    values: dict[str, Any] = {"method": _recoded(found["method"])}
    values |= {name: found[name] for name in ("ex", "ex_lower", "ex_upper") if name in found}
    values["base"] = _recoded(found.get("base", found["method"]))
    defaults = {
        "ex_base": found["ex"],
        "growth_rate": np.nan,
        "in_range": True,
        "situation": Text(situation, SITUATIONS),
        "correction_weight": 0.0,
    }
    values |= {name: found.get(name, default) for name, default in defaults.items()}
    return Result(result.status, values, notes=result.notes)


def _best(block: Block, level: float | None) -> Result:
    if FACTS[CORRECTED].covers(block.open_age):
        result = kernel_of(CORRECTED, level)(block)
        return _as_auto(result, result.values["situation"].codes)
    choice = choose(block, corrected=False, level=level)
    columns = ["ex", "growth_rate", *(() if level is None else ("ex_lower", "ex_upper"))]
    values = {"method": choice.base, **{name: choice.value(name) for name in columns}}
    values["in_range"] = choice.value("in_range", True).astype(bool)
    notes = [*choice.notes, *(note for own in choice.results.values() for note in own.notes)]
    return _as_auto(Result(choice.status, values, notes=notes), choice.situation)


def most_accurate(block: Block, *, level: float | None) -> Result:
    """The kernel of `auto`."""
    fallbacks = sorted(
        (facts.fallback.rank, name, facts.fallback.rescues)
        for name, facts in FACTS.items()
        if facts.fallback and facts.covers(block.open_age) and facts.fallback.suits(block)
    )
    if _has_base(block):
        result = _best(block, level)
    elif fallbacks:
        first = kernel_of(fallbacks.pop(0)[1], level)(block)
        result = _as_auto(first, _without_history(block))
    else:
        open_rate(block)
        raise OldAgeError(
            f"No correction is possible at open age {block.open_age} for a table that starts at "
            f"age {block.ages[0]}. Give {option('open_age')} of 40 or more, with two age groups "
            f"below it or with {option('growth_rate')}; or ask for 'classical'."
        )
    for _, name, rescues in fallbacks if result.status.any() else ():
        wanted = np.isin(result.status, _LACKING)
        if rescues is not None:
            wanted |= rescues(block, result.status)
        if (wanted := wanted & _present(block)).any():
            other = _as_auto(kernel_of(name, level)(block), result.values["situation"].codes)
            result = overlay(result, replace(other, notes=()), wanted & (other.status == st.OK))
    return result
