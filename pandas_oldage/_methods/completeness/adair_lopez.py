"""The completeness of deaths at all ages from the regression of Adair and Lopez (2018).

The coefficients in `adair_lopez.csv` were recovered from the authors' predictions, because those
in the paper are rounded enough to move the result by 0.025. The country effects are the paper's.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import PerPopulation, Result
from ..._labels.parsing.columns import simplify
from ..._numerics import cautions
from ..._numerics import status as st
from ..._numerics.arrays import SEXES, Floats
from ..._numerics.quiet import quiet
from ..._wording import option
from ..coefficients import shipped
from .kernel import COLUMNS

NO_YEAR = st.reason("the regression needs the year")
NOT_GIVEN = st.reason("an option has no value for this population")
NO_EFFECT = st.reason("the country has no published effect for this sex")
BEYOND_THE_DATA = cautions.doubt(
    "The regression for completeness is used beyond its data, in the year or in the death rate.",
    "Check it against a method that compares the deaths with a census.",
)
_YEARS, _HIGHEST_DEATH_RATE = (1960, 2025), 17.0  # The fitted parabola turns down near that rate.


def country_rows(country: str | Mapping[Any, str] | None) -> "PerPopulation | None":
    """The option `country`, with each name replaced by its row among the published effects."""
    if country is None:
        return None
    names = [simplify(name) for name in shipped("adair_lopez_countries")["country"]]

    def row(name: str) -> float:
        if simplify(name) not in names:
            raise OldAgeError(
                f"Adair and Lopez give no effect for {name!r:.60}. Write its usual English "
                f"name, or leave out {option('country')} for a country that was not in their data."
            )
        return float(names.index(simplify(name)))

    return {k: row(v) for k, v in country.items()} if isinstance(country, Mapping) else row(country)


def _check(block: Block) -> None:
    if "under_five_mortality" not in block.given:
        raise OldAgeError(
            "The method 'adair_lopez' needs the true probability of dying before age 5, from a "
            f"survey or the UN: give {option('under_five_mortality', 0.04)} for 40 per 1,000."
        )
    for name, top in (("under_five_mortality", 0.6), ("under_five_completeness", 1.5)):
        if name in block.given and ((block.given[name] <= 0) | (block.given[name] > top)).any():
            raise OldAgeError(f"{option(name)} must be a fraction above 0 and at most {top}.")
    if block.ages[0] != 0 or 65 not in block.ages:
        raise OldAgeError(
            "The method 'adair_lopez' needs all ages from 0 on, and a group that begins at 65."
        )


@quiet
def adair_lopez(block: Block) -> Result:
    """Model 1 if the completeness under age 5 is given, and otherwise model 2."""
    _check(block)
    people = block.exposure.sum(axis=-1)
    rate = 1000 * block.deaths.sum(axis=-1) / people
    terms = {
        "death_rate_squared": rate**2,
        "death_rate": rate,
        "share_65": block.exposure[..., block.ages >= 65].sum(axis=-1) / people,
        "log_under_five_mortality": np.log(block.given["under_five_mortality"]),
        "under_five_completeness": block.given.get("under_five_completeness", 0.0),
        "year": block.year,
        "constant": 1.0,
    }
    model = [f"{sex}_{1 if 'under_five_completeness' in block.given else 2}" for sex in SEXES]
    weights = shipped("adair_lopez").set_index("term")[model]
    logit = sum(weights.loc[name].to_numpy()[block.sex] * term for name, term in terms.items())
    effect: Floats = np.zeros(block.shape)
    if "country" in block.given:
        row = np.nan_to_num(block.given["country"]).astype(int)
        effect = shipped("adair_lopez_countries")[model].to_numpy()[row, block.sex]
    status = st.first(
        st.flag(np.isnan(rate), st.MISSING),
        st.flag(np.isnan(block.year), NO_YEAR),
        st.flag(np.isnan(sum(block.given.values())), NOT_GIVEN),
        st.flag(np.isnan(effect), NO_EFFECT),
        st.flag(rate >= 1000, st.RATES_TOO_HIGH),
    )
    values = {"method": "adair_lopez", **dict.fromkeys(COLUMNS.split(), np.nan)}
    values |= {"completeness": 1 / (1 + np.exp(-logit - effect)), "census_coverage": 1.0}
    beyond = (rate > _HIGHEST_DEATH_RATE) | (block.year < _YEARS[0]) | (block.year > _YEARS[1])
    return Result(
        status, values, cautions=cautions.flag(beyond & (status == st.OK), BEYOND_THE_DATA)
    )
