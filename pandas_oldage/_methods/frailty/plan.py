"""The options that all fits share, and the sample that they take from a block."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Job, Result, Text
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats, last_true
from ..._numerics.frailty.any_law import LawFit, fit_any_law
from ..._numerics.frailty.fit import Fitter, count_parameters
from ..._numerics.frailty.likelihood import Binomial, Cells, Poisson
from ..._numerics.laws import FAMILY, LAWS, Kannisto, Law, LinearLaw
from ..._numerics.laws.base import FormulaHazard
from ..._numerics.life_table import RADIX
from ..._numerics.quiet import quiet
from ..._wording import option
from ..options import check_age

if TYPE_CHECKING:
    AnyLaw = str | type[Law]
else:  # The names then show in help() and on the command line.
    AnyLaw = Literal[tuple(LAWS)] | type[Law]
Likelihood = Literal["auto", "binomial", "poisson"]

START_AGE = 80
_THIN_FROM = 95  # From here on, a missing rate means that nobody was exposed.
_HIGH_FROM = 100  # From here on, a rate of 1 is no sign of a wrong unit.
_STRAYS = 5  # So many deaths beyond those at risk come from estimating the numbers at risk.
ABOVE_AT_RISK = st.reason("an age has more deaths than people at risk")
_RAISED = (
    f"At some ages 'deaths' exceeds 'at_risk' by at most {_STRAYS}; there all at risk were taken "
    "to be those who died."
)
_LARGE_OPEN_SHARE = 0.2
_NOT_PARAMETERS = frozenset(
    {"age", "year", "sex", "law", "likelihood", "end_age", "loglik", "aic", "defective", "limit"}
    | {"status", "caution", "name", "positive", "formula", "hazard", "survival"}
)
_LARGE_OPEN = (
    "The open group holds over a fifth of the fitted deaths, and is taken to be stationary. If it "
    "is growing, the slope comes out too low. To fit without it, drop the rows where 'open' is "
    "true and keep that column."
)


def check_law(name: str, law: object) -> type[Law]:
    """The class for the value of an option: one of our laws by name, or a subclass of `Law`."""
    if isinstance(law, Law):
        raise OldAgeError(f"{name}= takes the class {type(law).__name__}, without parameters.")
    if not (isinstance(law, type) and issubclass(law, Law)):
        check_choice(name, law, LAWS)
        return LAWS[str(law)]
    if law not in FAMILY.values() and (fault := _fault_of(law)):
        raise OldAgeError(f"The law {law.__name__} cannot be fitted: {fault}. See help(laws.Law).")
    return law


def _fault_of(law: type[Law]) -> str:
    """What a user's class lacks, if anything."""
    names = law._parameters()
    if not names or "__dataclass_fields__" not in vars(law):
        return "it needs @dataclass(frozen=True), and parameters such as `a: float = 0.05`"
    if not isinstance(getattr(law, "name", None), str) or LAWS.get(law.name, law) is not law:
        return 'it needs a name of its own, as in `name = "beard"`'
    if unset := [field.name for field in fields(law) if field.default is MISSING]:
        return f"'{unset[0]}' needs a default value, from which the search begins"
    if taken := _NOT_PARAMETERS.intersection(names):
        return f"a parameter cannot be called '{min(taken)}'"
    if unknown := set(law.positive).difference(names):
        return f"`positive` names '{min(unknown)}', which is not a parameter"
    values = {name: np.full((2, 1), getattr(law, name)) for name in (*names, "makeham")}
    try:
        FormulaHazard(law, START_AGE, values).rate(np.arange(3.0))
    except OldAgeError:
        raise
    except (TypeError, ValueError) as error:
        return f"its formula must take arrays, so write it with NumPy's functions ({error})"
    return ""


class Data(NamedTuple):
    """A block made ready for fitting."""

    fitter: Fitter
    start_age: int
    used: slice
    """The block's age groups that the sample holds."""
    end_age: Floats
    has_counts: bool
    too_high: Bools
    status: st.Status
    notes: list[str]

    def fit(self, law: type[Law], makeham: bool) -> LawFit:
        fit = fit_any_law(self.fitter, law, makeham)
        suspect = self.too_high & (law is Kannisto or self.start_age < _HIGH_FROM)
        status = st.first(self.status, st.flag(suspect, st.RATES_TOO_HIGH), fit.status)
        return fit._replace(status=status)

    def describe(self, law: str | Text) -> dict[str, Any]:
        """The columns that say what was fitted."""
        likelihood = "binomial" if isinstance(self.fitter.sample, Binomial) else "poisson"
        return {"start_age": self.start_age, "law": law, "likelihood": likelihood}


@dataclass(frozen=True)
class Plan:
    """The checked options of a fit."""

    law: type[Law]
    """The widest law that will be fitted."""
    start_age: int | None
    likelihood: str
    makeham: bool

    def __post_init__(self) -> None:
        check_choice("likelihood", self.likelihood, ("auto", "binomial", "poisson"))
        if self.start_age is not None:
            check_age("start_age", self.start_age)
        if not isinstance(self.makeham, bool | np.bool_):
            given = option("makeham", self.makeham)
            raise OldAgeError(f"{given} must be True or False: it is estimated.")

    def job(self, kernel: Callable[[Block], Result]) -> Job:
        if issubclass(self.law, LinearLaw) and not self.makeham:
            return Job(kernel, allow_closed=True, block_size=1024)
        return Job(kernel, allow_closed=True, block_size=128, progress=f"Fitting {self.law.name}")

    def _is_binomial(self, block: Block) -> bool:
        if self.likelihood == "auto":
            return {"at_risk", "deaths"} <= block.columns.keys()
        return self.likelihood == "binomial"

    def _groups(self, block: Block, binomial: bool) -> slice:
        ages = block.ages
        start = max(START_AGE, ages[0]) if self.start_age is None else int(self.start_age)
        # All die in the open group, whatever the law: it tells a binomial fit nothing.
        end = ages.size - int(block.is_open[-1] and (binomial or not block.has_open_rate))
        first = int(np.searchsorted(ages, start))
        needed = count_parameters(self.law, self.makeham)
        if end - first < needed:
            raise OldAgeError(
                f"This fit has {needed} parameters, but the table has {max(end - first, 0)} usable "
                f"age groups from age {start} on. Give a lower {option('start_age')} or a simpler "
                "law."
            )
        if ages[first] != start:
            nearest = " or ".join(map(str, ages[max(first - 1, 0) : first + 1]))
            raise OldAgeError(
                f"No age group begins at {option('start_age', start)}. Use {nearest}."
            )
        return slice(first, end)

    @quiet
    def read(self, block: Block) -> Data:
        binomial = self._is_binomial(block)
        used = self._groups(block, binomial)
        ages, widths = block.ages[used], block.widths[used]
        has_counts = binomial or block.has_counts or "mx" not in block.columns
        if has_counts:
            deaths = block.deaths[:, used]
            size = _at_risk(block, used) if binomial else block.exposure[:, used]
        else:
            deaths, size = _life_table_counts(block.mx[:, used], ages, widths)

        status, notes = np.zeros(block.shape, np.int16), []
        if binomial and "at_risk" in block.columns:
            excess = np.fmax.reduce(deaths - size * (1 + 1e-12), axis=-1)
            status = st.flag(excess > _STRAYS, ABOVE_AT_RISK)
            notes = [_RAISED] if ((excess > 0) & (excess <= _STRAYS)).any() else []
            size = np.where(deaths > size, deaths, size)
        missing = np.isnan(deaths + size) & (size != 0)
        known = (size > 0) & ~missing
        last = last_true(known)
        if missing.any():
            # Counts that stop for good are those of a cohort still alive. A hole is a fault.
            hole = (missing & (np.arange(ages.size) < last[:, None])).any(axis=-1)
            status = st.first(status, st.flag(hole | (missing[:, 0] & (last < 0)), st.MISSING))
        known &= (status == st.OK)[:, None]
        # One memory layout gives one rounding, which a flat likelihood would magnify.
        counts = (np.ascontiguousarray(np.where(known, x, 0.0)) for x in (deaths, size))
        sample = (Binomial if binomial else Poisson)(Cells(ages, widths, ages[0]), *counts)
        total = sample.deaths.sum(axis=-1)
        # A cohort has no year, and is stationary by nature.
        large = (sample.deaths[:, -1] > _LARGE_OPEN_SHARE * total) & ~np.isnan(block.year)
        if np.isinf(widths[-1]) and large.any():
            notes.append(_LARGE_OPEN)
        too_high = (total > 0) & (total >= sample.person_years.sum(axis=-1))
        end_age = ages[last].astype(float)
        return Data(
            Fitter(sample), int(ages[0]), used, end_age, has_counts, too_high, status, notes
        )


def _at_risk(block: Block, used: slice) -> Floats:
    if "at_risk" in block.columns or "exposure" not in block.columns:
        return block.column("at_risk")[:, used]
    if (block.widths[used] != 1).any():
        raise OldAgeError(
            "A binomial fit to grouped ages needs the column 'at_risk', the people alive at the "
            f"start of each group. Add it, or use {option('likelihood', 'poisson')}."
        )
    deaths, exposure = block.deaths[:, used], block.exposure[:, used]
    return np.where(exposure == 0, 0.0, np.maximum(exposure + deaths / 2, deaths))


def _life_table_counts(mx: Floats, ages: Any, widths: Floats) -> tuple[Floats, Floats]:
    """Rates alone are weighted by the person-years of a cohort that lives by them."""
    ended = np.logical_or.accumulate(np.isnan(mx) & (ages >= _THIN_FROM), axis=-1)
    hazard = np.nan_to_num(mx * np.minimum(widths, 5))
    survivors = RADIX * np.exp(hazard - np.cumsum(hazard, axis=-1))
    years = np.where(mx > 0, -np.expm1(-mx * widths) / mx, np.minimum(widths, 5))
    exposure = np.where(ended, 0.0, survivors * years)
    return mx * exposure, exposure
