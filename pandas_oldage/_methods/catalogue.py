"""Every method, as the accessors offer it."""

from .backtest import backtest
from .base import R, Runner
from .behavioral import behavioral
from .collapse import collapse
from .completeness.adjust import adjust
from .completeness.estimate import completeness
from .correct import correct
from .estimators import auto  # noqa: F401 (it lists itself as an estimator)
from .estimators.closed_forms import classical, combined, horiuchi_coale, mitra
from .estimators.fitted.calibrated import calibrated
from .estimators.fitted.regression import regression
from .estimators.life_expectancy import life_expectancy
from .estimators.projection.series import backward_projection, cohort_component
from .estimators.projection.stable import iterative, iterative_endogenous
from .frailty.fitting import fit_law
from .frailty.goodness import goodness_of_fit
from .frailty.rates import fitted_rates
from .frailty.selection import select_law
from .life_table import life_table
from .misreporting.bias import misreporting_bias
from .misreporting.diagnose import diagnose
from .misreporting.generations import extinct_generation, survivor_ratio
from .misreporting.heaping import heaping
from .misreporting.misreport import misreport
from .misreporting.prospective import prospective
from .misreporting.variable_r import preston_bennett, preston_elo
from .pool import pool
from .rates.constrained import constrained_flexible, constrained_gompertz, constrained_kannisto
from .rates.hmd import hmd_smooth
from .rates.unconstrained import extrapolate
from .regroup import abridge, both_sexes
from .spread_open import spread_open
from .ungroup import ungroup


class AllMethods(Runner[R]):
    """What frames and cubes have in common."""

    correct = correct

    # Life expectancy at the open age
    life_expectancy = life_expectancy
    classical = classical
    horiuchi_coale = horiuchi_coale
    mitra = mitra
    combined = combined
    iterative = iterative
    iterative_endogenous = iterative_endogenous
    backward_projection = backward_projection
    cohort_component = cohort_component
    regression = regression
    calibrated = calibrated

    # Rates to the oldest ages
    constrained_kannisto = constrained_kannisto
    constrained_gompertz = constrained_gompertz
    constrained_flexible = constrained_flexible
    extrapolate = extrapolate
    hmd_smooth = hmd_smooth

    # Tables
    life_table = life_table
    collapse = collapse
    ungroup = ungroup
    abridge = abridge
    both_sexes = both_sexes
    spread_open = spread_open
    pool = pool

    # Missing deaths and people
    completeness = completeness
    adjust = adjust

    # Misreporting
    misreport = misreport
    misreporting_bias = misreporting_bias
    behavioral = behavioral
    heaping = heaping
    diagnose = diagnose
    prospective = prospective
    preston_bennett = preston_bennett
    preston_elo = preston_elo
    extinct_generation = extinct_generation
    survivor_ratio = survivor_ratio

    # Laws
    fit_law = fit_law
    select_law = select_law
    fitted_rates = fitted_rates
    goodness_of_fit = goodness_of_fit

    # Evidence
    backtest = backtest
