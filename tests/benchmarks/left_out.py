"""The panels as users with poorer data would have them, and fits that leave countries out."""

from functools import cache

import numpy as np
import pandas as pd

from pandas_oldage._fitting import calibration, errors, regression
from pandas_oldage._fitting.rebuild import FOLDS, load_countries, load_world, of_countries, of_fold
from pandas_oldage._fitting.reference import View, joined, seen
from pandas_oldage._methods.estimators.ex_bounds import spread_of, spread_table
from pandas_oldage._numerics.spread import bounds, reach
from tests.support import scored

OPEN_AGES = (65, 75, 85)
DATA = {
    "Rates alone": View(1, rates=True),
    "Rates and a growth rate": View(1, rates=True, growth=True),
    "One date": View(1),
    "One date, five-year groups": View(1, width=5),
    "One date and a growth rate": View(1, growth=True),
    "Two dates ten years apart": View(2, step=10),
    "Two dates, five-year groups": View(2, step=10, width=5),
    "Annual, five-year groups": View(width=5),
    "Annual, single ages": View(),
}


def _scored(table):
    return scored(table[["country", "year"]].drop_duplicates(), table).assign(scored=1.0)


class Panel:
    """The HMD panel and the world panel. Their countries are dealt into eight folds."""

    def __init__(self, table, world=None):
        self.table, self.world_table = table, world
        self.size = table.country.nunique()
        self.blocks = load_countries(table, scored=_scored(table))
        self.world = [] if world is None else load_world(world, self.size, scored=_scored(world))
        for name in ("cases", "without", "error_cases", "spreads"):
            setattr(self, name, cache(getattr(self, name)))

    def countries(self):
        """Each country's number and blocks."""
        return [(n, of_countries(self.blocks, lambda own, n=n: own == n)) for n in range(self.size)]

    def folds(self, *, world=False):
        """Each fold's number and blocks."""
        blocks = self.world if world else self.blocks
        return [(fold, joined(of_fold(blocks, fold, inside=True))) for fold in range(FOLDS)]

    def fold_of(self, countries):
        names = [*np.unique(self.table.country), *np.unique(self.world_table.country)]
        return countries.map(names.index) % FOLDS

    def cases(self, open_age):
        return calibration.cases([*joined(self.blocks), *self.world], open_age)

    def without(self, fold, method, open_age):
        """A method's coefficients from all other folds, or None if it has none."""
        if method == "regression":
            return regression.coefficients(of_fold(self.blocks, fold, inside=False), [open_age])
        if method == "calibrated":
            rest = {s: t[t.country_number % FOLDS != fold] for s, t in self.cases(open_age).items()}
            return calibration.coefficients([(open_age, rest)])
        return None

    def error_cases(self, open_age):
        fits = [(own, self.without(fold, "calibrated", open_age)) for fold, own in self.folds()]
        return pd.concat(
            t for own, fit in fits for t in errors.cases(own, open_age, "calibrated", fit)
        )

    def spreads(self, fold, open_age):
        """The errors of `calibrated`, as measured on all other folds."""
        cases = self.error_cases(open_age)
        return spread_table(errors.spreads(cases[cases.country_number % FOLDS != fold]).to_dict())

    def interval(self, fold, open_age, values, deaths):
        """The 95% bounds of a result of `calibrated`, from those errors."""
        spread = spread_of(
            self.spreads(fold, open_age), open_age, values["situation"].codes, values
        )
        half = reach(spread, deaths, 0.95)
        return bounds(values["ex"], spread.bias, half, half)


def scored_view(block, open_age, view):
    """The block as that user has it, what else is known, and which populations are scored."""
    pooled, known = seen(block, open_age, view)
    last = np.arange(pooled.shape[1]) >= view.dates - 1
    return pooled, known, (known["scored"] == 1) & last
