"""What R is handed for `correct`: the faults as Python's networks have estimated them."""

from dataclasses import replace

import numpy as np

from .._labels.jobs.block import Block
from .._methods.correct.kernel import smoothing_start
from .._methods.correct.study import study_of
from .._numerics.arrays import Floats, widths_of
from .._numerics.correct.faults import pooled_age
from .._numerics.correct.network import CLOSURE, COMPLETENESS
from .._numerics.correct.rates import _ENOUGH_DEATHS, SLOPES

FAULTS_BY_AGE = ("registered", "log_coverage", "log_pooled_coverage", "log_misstatement")
CURVE_SETTINGS = {
    "slopes": list(SLOPES),
    "starts": list(_ENOUGH_DEATHS),
    "enough_deaths": list(_ENOUGH_DEATHS.values()),
}


def with_faults(block: Block) -> Block:
    """The counts that `correct` works on, with its estimates. `r-bridge/R/correct.R` reads them."""
    study = study_of(block)
    counts, faults = study.counts, study.found.faults
    pooled = counts.ages[counts.ages <= pooled_age(counts.ages)]

    def by_age(values: Floats) -> Floats:
        lacking = counts.ages.size - values.shape[1]
        padded = np.pad(values, [(0, 0), (0, lacking)]).reshape(*block.shape, -1)
        return np.where(np.isnan(block.mx).all(axis=-1, keepdims=True), np.nan, padded)

    columns = {
        "deaths": counts.deaths,
        "exposure": counts.exposure,
        "registered": study.deaths,
        "log_coverage": faults.of_coverage(counts.ages),
        "log_pooled_coverage": faults.of_coverage(pooled),
        "log_misstatement": faults.of_ages(pooled),
    }
    given = {
        "completeness": np.exp(faults.outputs[:, COMPLETENESS]),
        "weight": faults.weight,
        "closure": faults.outputs[:, CLOSURE],
        "own_closure": study.own_closure,
        "smooth_from": smoothing_start(faults),
        "years": counts.years,
        "rates_alone": np.full(block.sex.size, not block.has_counts),
    }
    return replace(
        block,
        ages=counts.ages,
        widths=widths_of(counts.ages),
        columns={name: by_age(values) for name, values in columns.items()},
        given={name: values.reshape(block.shape) for name, values in given.items()},
    )
