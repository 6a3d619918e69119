"""Which methods and options the R package has, and what is compared for each."""

from typing import NamedTuple


class Counterpart(NamedTuple):
    quantities: str
    """The result columns that are compared, with spaces between them. Each gets its own rows."""
    options: tuple[str, ...]
    """The method's options that R has too."""
    beside: tuple[str, ...] = ()
    """Results by population that are shown from both sides, but not judged."""
    tolerance: float = 1e-6


def _estimator(*options: str) -> Counterpart:
    return Counterpart("ex", ("open_age", *options))


def _curve(*options: str) -> Counterpart:
    shared = ("open_age", "ex", "growth_rate", "max_age")
    return Counterpart("mx", (*shared, *options), ("ex_open", "slope"))


R_ESTIMATORS = {
    "classical": _estimator(),
    "horiuchi_coale": _estimator("growth_rate", "beta"),
    "mitra": _estimator("growth_rate", "mean_age"),
    "combined": _estimator("growth_rate", "fallback"),
    "iterative": _estimator("growth_rate", "law", "anchor"),
    "iterative_endogenous": _estimator("law", "anchor"),
    "backward_projection": _estimator("law", "anchor"),
    "cohort_component": _estimator("law", "anchor"),
    "regression": _estimator("coefficients"),
    "calibrated": _estimator("growth_rate", "coefficients"),
    "auto": _estimator("growth_rate"),
}

COUNTERPARTS = {
    **R_ESTIMATORS,
    "life_table": Counterpart("ex", ("open_age", "ex", "growth_rate", "ax")),
    "constrained_kannisto": _curve("anchor"),
    "constrained_gompertz": _curve("anchor"),
    "constrained_flexible": _curve(),
    "extrapolate": Counterpart(
        "mx", ("law", "open_age", "window", "coherent", "max_age"), ("slope",)
    ),
    "hmd_smooth": Counterpart("mx", ("max_age",), ("slope",)),
    "fit_law": Counterpart(
        "loglik", ("law", "start_age", "likelihood", "makeham"), ("a", "b", "alpha", "delta"), 1e-4
    ),
    "heaping": Counterpart(
        "whipple whipple_k10 myers bachi coale_li kannisto", ("of", "start_age", "end_age")
    ),
}

ALIASES = {"life_expectancy": "auto"}
"""Entry points, and the method that each runs by default."""
