"""Which methods and options the R package has, and what is compared for each."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

_LINES = {"law": ("kannisto", "gompertz")}
_FRAILTY = {"law": (*_LINES["law"], "gamma_gompertz", "aalen_hougaard", "aalen_hougaard_limit")}


@dataclass(frozen=True)
class Counterpart:
    """Names are given with spaces between them."""

    quantities: str
    """The result columns that are compared. Each gets its own rows."""
    options: str
    """The method's options that R has too."""
    beside: str = ""
    """Results by population that are shown from both sides, but not judged."""
    tolerance: float = 1e-6
    choices: Mapping[str, Collection[str]] = field(default_factory=dict)
    """For an option of which R lacks some named values, those that it has."""
    of: str = ""
    """The Python method that takes this name as its first argument, if it is no method itself."""
    handed: tuple[str, ...] = ()
    """What R starts from, in words, where the names of its columns would not tell a user."""


def _estimator(options: str = "") -> Counterpart:
    return Counterpart("ex", f"open_age {options}")


def _curve(options: str = "") -> Counterpart:
    return Counterpart("mx", f"open_age ex growth_rate max_age {options}", "ex_open slope")


def _completeness(options: str, beside: str) -> Counterpart:
    options = f"ages open_age birthdays {options}"
    return Counterpart("completeness", options, beside, of="completeness")


_BALANCE, _GENERATIONS = "fit growth_form", "ex seg_form average"
_BOTH = f"ggb_ages {_BALANCE} {_GENERATIONS}"

R_ESTIMATORS = {
    "auto": _estimator("growth_rate"),
    "calibrated": _estimator("growth_rate coefficients"),
    "regression": _estimator("coefficients"),
    "classical": _estimator(),
    "horiuchi_coale": _estimator("growth_rate beta"),
    "mitra": _estimator("growth_rate mean_age"),
    "combined": _estimator("growth_rate fallback"),
    "iterative": _estimator("growth_rate law anchor"),
    "iterative_endogenous": _estimator("law anchor"),
    "backward_projection": _estimator("law anchor"),
    "cohort_component": _estimator("law anchor"),
}

COUNTERPARTS = {
    **R_ESTIMATORS,
    "correct": Counterpart(
        "ex",
        "completeness open_age growth_rate",
        handed=("deaths", "exposure", "Python's estimates of the faults and of the open group"),
    ),
    "life_table": Counterpart("ex", "open_age ex growth_rate ax", choices={"ax": ()}),
    "constrained_kannisto": _curve("anchor"),
    "constrained_gompertz": _curve("anchor"),
    "constrained_flexible": _curve(),
    "extrapolate": Counterpart(
        "mx", "law open_age window coherent max_age", "slope", choices=_LINES
    ),
    "hmd_smooth": Counterpart("mx", "max_age", "slope"),
    "fit_law": Counterpart(
        "loglik", "law start_age likelihood makeham", "a b alpha delta", 1e-4, choices=_FRAILTY
    ),
    "heaping": Counterpart(
        "whipple whipple_k10 myers bachi coale_li kannisto", "of start_age end_age"
    ),
    "ggb": _completeness(_BALANCE, "census_ratio"),
    "seg": _completeness(_GENERATIONS, "ex_open"),
    "seg_delta": _completeness(_BOTH, "census_ratio ex_open"),
    "ggb_seg": _completeness(_BOTH, "census_ratio ex_open"),
    "brass": _completeness("fit", "intercept"),
    "preston_coale": _completeness(f"ggb_ages fit {_GENERATIONS}", "ex_open"),
}

ALIASES = {"life_expectancy": "auto", "completeness": "ggb_seg"}
"""Entry points, and the method that each runs by default."""
