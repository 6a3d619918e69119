"""Checks of what was read against what the file itself offers: totals, identities and shares."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._labels.frames.keys import canonical_keys
from .._numerics.arrays import FEMALE, MALE, TOTAL, Bools, Floats, Ints
from .._wording import option
from .account import verdict
from .join import describe, keys_of, populations, widths_of
from .survey import SUMS, Fate, Survey

# Beyond rounding, a total may be this share away from the sum of its parts.
_TOTAL_TOLERANCE = 0.002
# Offices smooth and round the columns of a life table one by one.
_IDENTITY_TOLERANCE = 0.03


def _step(values: Floats) -> float:
    """The last digit to which numbers seem to be rounded, such as 0.01 or 1000."""
    sample = np.unique(values[:: len(values) // 5000 + 1])
    sample = sample[np.isfinite(sample) & (sample != 0)]
    # A few round numbers may be so by chance.
    for power in range(3 if len(sample) > 7 else 0, -7, -1):
        if np.allclose(sample / 10.0**power, np.round(sample / 10.0**power), 0, 1e-5):
            return 10.0**power
    return 0.0


def _is_apart(whole: Floats, parts: ArrayLike, terms: ArrayLike, step: float) -> Bools:
    """Whether a sum of `terms` rounded numbers is too far from its total."""
    slack = _TOTAL_TOLERANCE * whole + 1.5 * step * np.sqrt(terms)
    return np.asarray(np.abs(np.subtract(whole, parts)) > slack)


def check_totals(survey: Survey, fates: Ints) -> None:
    """The ages of a population add up to its row for all ages."""
    rows = np.flatnonzero(fates == Fate.TOTAL)
    size, population = len(survey.keys), survey.population
    # Where there are several totals, they are subtotals.
    rows = rows[np.bincount(population[rows], minlength=size)[population[rows]] == 1]
    is_part, members = np.isin(fates, [Fate.USED, Fate.UNKNOWN]), population[rows]
    from_birth = np.bincount(population, (fates == Fate.USED) & (survey.low == 0), size) > 0
    for name in SUMS if len(rows) else ():
        if (values := survey.numbers.get(name)) is None:
            continue
        parts = np.bincount(population, np.where(is_part, np.nan_to_num(values), 0), size)[members]
        terms = np.bincount(population, is_part, size)[members]
        has_all = np.bincount(population, (fates == Fate.USED) & np.isnan(values), size) == 0
        # The total of a table that begins at 60 may be that of all ages.
        may_exceed = ~(from_birth & has_all)[members] & (values[rows] > parts)
        wrong = np.flatnonzero(_is_apart(values[rows], parts, terms, _step(values)) & ~may_exceed)
        fault = ""
        if wrong.size:
            worst = wrong[
                np.argmax(np.abs(parts - values[rows])[wrong] / (parts + values[rows])[wrong])
            ]
            fault = (
                f"'{name}' does not add up to the file's total of all ages in {wrong.size} of "
                f"{len(rows)} populations: the ages give {parts[worst]:,.10g} and the total is "
                f"{values[rows[worst]]:,.10g} in {survey.keys.describe(members[[worst]])}."
            )
        elif may_exceed.all():
            continue
        verdict(f"the ages add up to the total of {name}", fault)


def check_table(table: pd.DataFrame) -> None:
    keys = keys_of(table)
    population = populations(table, keys)
    _check_sums(table, population)
    if len(table.columns.intersection(["mx", "qx", "lx", "dx", "Tx", "ex"])) > 1:
        for identity, wrong in _identities(table, population):
            fault = ""
            if wrong.any():
                first = table[wrong].head(1)
                fault = (
                    f"its life table does not fit {identity} in {wrong.sum()} of {len(table)} "
                    f"rows, first at age {first['age'].iloc[0]} in {describe(first[keys])}. A "
                    "column may be misread, or the ages may be selected ones and not groups."
                )
            verdict(identity, fault)


def _check_sums(table: pd.DataFrame, population: Ints) -> None:
    """The sexes add up to their total, and counts do not add up to 100."""
    first = np.unique(population, return_index=True)[1]
    heads, terms = table[keys_of(table)].take(first), np.bincount(population)
    keys = canonical_keys(dict(heads.items()), len(heads))
    place = populations(heads, [k for k in heads if k != "sex" and not keys.restates(k, "sex")])
    # The three sexes of each place and time, where all three begin at one age.
    members = pd.DataFrame({"place": place, "age": table["age"].to_numpy()[first], "sex": keys.sex})
    members = members.drop_duplicates().reset_index(names="member")
    trios = members.pivot(index=["place", "age"], columns="sex", values="member")
    female, male, both = trios.reindex(columns=[FEMALE, MALE, TOTAL]).dropna().to_numpy(int).T
    for name in table.columns.intersection(list(SUMS)):
        values = table[name].to_numpy(float)
        sums = np.bincount(population, values).astype(float)
        if both.size:
            parts = sums[female] + sums[male]
            wrong = both[_is_apart(sums[both], parts, 3 * terms[both], _step(values))]
            fault = (
                f"'{name}' of females and males does not add up to that of both sexes in "
                f"{describe(heads.take(wrong))}."
            )
            verdict(f"the sexes add up to the total of {name}", fault if wrong.size else "")
        # A few whole numbers may add up to 100 by chance.
        if terms.min() > 9 or (terms.min() > 2 and (values % 1 > 0).any()):
            _check_shares(name, sums, np.bincount(place, np.where(keys.sex == TOTAL, 0, sums)))


def _check_shares(name: str, by_population: ArrayLike, by_place: ArrayLike) -> None:
    """Shares are of each sex, or of the sexes together."""
    for whole in (1, 100):
        if any(np.allclose(sums, whole, 0.005, 0) for sums in (by_population, by_place)):
            verdict(
                f"{name} holds counts",
                f"'{name}' adds up to {whole} over the ages, so it seems to hold shares and not "
                f"counts. Name the columns of counts with {option('columns')}.",
            )


def _identities(table: pd.DataFrame, population: Ints) -> Iterator[tuple[str, Bools]]:
    """Each identity that the columns allow, and the rows that break it by more than rounding."""
    have = {n: table[n].to_numpy(float) for n in ("mx", "qx", "lx", "dx", "Tx", "ex") if n in table}
    step = {name: _step(values) for name, values in have.items()}
    # The last row follows conventions of its own, and so may the first year of life.
    is_inner = np.diff(population, append=-1) == 0
    n = np.where(is_inner, widths_of(table), 1)

    def outside(value: Floats, low: Floats, high: Floats, rounding: Floats | float) -> Bools:
        slack = _IDENTITY_TOLERANCE * np.abs(value) + rounding
        return np.asarray(is_inner & ((value < low - slack) | (value > high + slack)))

    mx, qx, lx, dx, tx, ex = (have.get(name) for name in ("mx", "qx", "lx", "dx", "Tx", "ex"))
    if mx is not None and qx is not None:
        # These are the bounds for deaths that all fall at the start, or at the end, of the group.
        deaths = n * np.where(np.isfinite(mx), mx, np.nan)
        wrong = outside(qx, deaths / (1 + deaths), deaths, step["qx"] + n * step["mx"])
        yield "n mx / (1 + n mx) <= qx <= n mx", wrong & (table["age"].to_numpy() > 0) & (qx < 1)
    if lx is None:
        return
    lost = lx - np.roll(lx, -1)
    if qx is not None:
        yield (
            "l(x+n) = lx (1 - qx)",
            outside(lost, lx * qx, lx * qx, 2 * step["lx"] + lx * step["qx"]),
        )
    if dx is not None:
        yield "dx = lx - l(x+n)", outside(lost, dx, dx, 2 * step["lx"] + step["dx"])
    if ex is not None:
        lived = lx * ex - np.roll(lx * ex, -1)
        rounding = 2 * (lx * step["ex"] + (ex + n) * step["lx"])
        yield "lx ex - l(x+n) e(x+n) = Lx", outside(lived, n * (lx - lost), n * lx, rounding)
        if tx is not None:
            yield "ex = Tx / lx", outside(tx, lx * ex, lx * ex, rounding + step["Tx"])
