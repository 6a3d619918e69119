"""The plots that the accessors offer."""

import inspect
from collections.abc import Hashable, Sequence
from typing import Literal, TypeVar

from .._errors import OldAgeError, check_choice
from .._labels.jobs.job import By
from .._labels.parsing.columns import COUNTS, recognise
from .._methods.docstrings import described
from .._methods.options import optional_age
from .._wording import call, either, option
from . import completeness, estimates, rates, surfaces
from .data import Table, by_age, by_population, names_in
from .figure import Drawn, Where

_T = TypeVar("_T", bound=type)
_SHARED = {
    "start_age": "The lowest age to draw. By default all ages are drawn.",
    "method": "The method of `completeness`. By default it is the usual one for the plot.",
    "ages": "The first and the last five-year group to use. By default they are 30 and 65.",
    "hue": "The key to show by colour. By default a method or law, or else the key with the most "
    "values. More than six years get a colour scale.",
    "col": "Keys that must become panels.",
    "ax": "Axes to draw on, one for each panel. By default a new figure is made.",
}


def _with_shared_options(plots: _T) -> _T:
    """End each plot's docstring with the entries for the shared options that it leaves out."""
    for _, plot in inspect.getmembers(plots, inspect.isfunction):
        own, text = described(plot), inspect.getdoc(plot)
        names = [n for n in inspect.signature(plot).parameters if n in _SHARED and n not in own]
        if names and text:
            heading = "" if own else "\n\nParameters\n----------"
            plot.__doc__ = text + heading + "".join(f"\n{n}\n    {_SHARED[n]}" for n in names)
    return plots


@_with_shared_options
class Plots:
    """`oldage.plot`, on frames and cubes. It needs the `plot` extra.

    Each plot returns its matplotlib Axes, or a flat array of them if there are several panels.
    One key becomes colour and the others panels. Beyond 12 panels, the error asks you to select.
    """

    def __init__(self, table: Table) -> None:
        self._table = table

    def __call__(self, *, ax: Where = None) -> Drawn:
        """The plot that suits the table's columns, with its default options."""
        names = names_in(self._table)
        roles = recognise(names)
        if "entry_less_growth" in names:
            return self.growth_balance(ax=ax)
        if "age" not in roles and "ex" in names:
            return self.errors(ax=ax) if "error" in names else self.estimates(ax=ax)
        if "status" in names and "age" not in names:
            ages = either("plot.ages()", option("kind", "ages"))
            raise OldAgeError(
                "This result has neither ages nor a life expectancy to draw. For a law, plot "
                f"{call('goodness_of_fit')}; for completeness, plot "
                f"{call('completeness', by_age=True)}; for heaping, {ages} draws the table itself."
            )
        if "mx_fitted" in names and "mx" not in names:
            return self.fit(ax=ax)
        if "mx" not in roles and len(roles.keys() & set(COUNTS)) == 1:
            return self.ages(ax=ax)
        return self.rates(ax=ax)

    def rates(
        self,
        *,
        observed: Table | None = None,
        start_age: int | None = None,
        hue: Hashable = None,
        col: By = None,
        ax: Where = None,
    ) -> Drawn:
        """Death rates by age on a log scale: observed ones as dots, extrapolated ones as a line.

        A group stands at its middle. Rates of zero are left out. An `interval=` becomes a band.
        A result of `correct` also shows the rates as reported.

        Parameters
        ----------
        observed
            The table that a result was made from, to show the rates that the curve replaced.
        start_age
            The lowest age to draw. By default all ages, those that `behavioral` fitted, or from
            25 years below an extrapolation.
        """
        reported = None if observed is None else by_age(observed)
        start_age = optional_age("start_age", start_age)
        return rates.rates(by_age(self._table), reported, start_age, hue, col, ax)

    def estimates(
        self,
        *,
        truth: Table | None = None,
        age: int | None = None,
        hue: Hashable = None,
        col: By = None,
        ax: Where = None,
    ) -> Drawn:
        """Life expectancy over time, by method; at a single date, the methods side by side.

        It draws an estimator's result, several stacked with `pd.concat`, a backtest or a life
        table.

        Parameters
        ----------
        truth
            A life table or a result whose `ex` is drawn as a dashed line. A backtest has its own.
        age
            The age to draw from a life table, or one of several open ages.
        """
        known = None if truth is None else by_population(truth)
        data = by_population(self._table)
        return estimates.estimates(data, known, optional_age("age", age), hue, col, ax)

    def errors(self, *, col: By = None, ax: Where = None) -> Drawn:
        """The spread of a backtest's errors by method, with a panel for each open age.

        All populations are pooled, except by the keys in `col`. Beside each method stand its root
        mean squared error and the number of cases that it could estimate.
        """
        return estimates.errors(by_population(self._table, bounded=False), col, ax)

    def ages(
        self,
        *,
        of: Literal["exposure", "deaths"] | None = None,
        start_age: int | None = None,
        ax: Where = None,
    ) -> Drawn:
        """The age distribution, with ages that end in 0 or 5 marked to show heaping.

        Counts are per year of age, so groups of unlike width compare. Each population is a panel.

        Parameters
        ----------
        of
            By default `exposure`, or `deaths` if there is no exposure.
        """
        if of is not None:
            check_choice("of", of, COUNTS)
        return surfaces.ages(by_age(self._table), of, optional_age("start_age", start_age), ax)

    def lexis(
        self,
        *,
        of: Literal["mx", "change", "deaths", "exposure"] = "mx",
        start_age: int | None = None,
        ax: Where = None,
    ) -> Drawn:
        """A Lexis surface: year or cohort across, age up. Open groups, zeros and gaps are grey.

        Parameters
        ----------
        of
            `"mx"`, on a log scale; a count; or `"change"`, the yearly change of the death rate
            since the date before, in which cohorts show as diagonals.
        """
        check_choice("of", of, ("mx", "change", *COUNTS))
        return surfaces.lexis(by_age(self._table), of, optional_age("start_age", start_age), ax)

    def fit(
        self,
        *,
        of: Literal["rates", "ratio", "residuals", "ageing", "difference"] = "rates",
        start_age: int | None = None,
        hue: Hashable = None,
        col: By = None,
        ax: Where = None,
    ) -> Drawn:
        """How a law fits, from the result of `goodness_of_fit` or `behavioral`.

        Parameters
        ----------
        of
            `"rates"`: observed and fitted, on a log scale. `"ratio"`: fitted over observed.
            From `goodness_of_fit` only, `"residuals"`: signed roots of the deviance, with a band
            at ±2; `"ageing"`: the rate of ageing, scaled to the curves and not to stray dots;
            `"difference"`: the `deviance_difference` from a rival law.
        """
        check_choice("of", of, rates.FIT_VIEWS)
        return rates.fit(
            by_age(self._table), of, optional_age("start_age", start_age), hue, col, ax
        )

    def growth_balance(
        self,
        *,
        method: str | None = None,
        ages: Sequence[int] | Literal["auto"] | None = None,
        ax: Where = None,
    ) -> Drawn:
        """The growth balance line, whose slope is 1 over the completeness of the deaths.

        It is drawn from the counts, or from the result of `completeness` with `by_age`.
        """
        return completeness.growth_balance(self._table, method, ages, ax)

    def extinct_generations(
        self,
        *,
        method: str | None = None,
        ages: Sequence[int] | Literal["auto"] | None = None,
        ax: Where = None,
    ) -> Drawn:
        """Completeness by age from extinct generations. It is level if their assumptions hold.

        It is drawn from the counts, or from the result of `completeness` with `by_age`.
        """
        return completeness.extinct_generations(self._table, method, ages, ax)
