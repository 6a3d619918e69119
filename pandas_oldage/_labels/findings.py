"""The columns of our own results, so that they are not taken for keys when a result is reused."""

# These may tell populations apart, when several results are stacked. They are keys only then.
LABELS = ("open_age", "start_age", "method", "law", "pattern")

# Fractional numbers are never keys, so only those that may be whole need to be here.
_OTHERS = """
    suspect heaping old_age_rates suspect_from advised_open_age advice of whipple_ages myers_ages
    bachi_ages coale_li_ages kannisto_ages extinct matched death_probability death_probability_se
    death_probability_true implausible mx_true mx_ratio ex_true ex_error
    situation base ex_base correction_weight in_range mx_lower mx_upper
    status extrapolated growth_rate growth_span mean_age slope ex_open ex_lower ex_upper truth
    error sensitivity higher_order outlier used history heaped cohort_growth adjustment
    likelihood limit defective end_age deaths_fitted mx_observed mx_fitted ratio deviance
    deviance_difference ageing_observed ageing_smoothed ageing_fitted
    onset_age share shift a b evidence finding fitted_to ex_observed ex_corrected ex_bias caution
    python difference agree quantity ex_from r_status r_slope r_ex_open r_a r_b r_alpha r_delta
"""
FINDINGS = frozenset([*LABELS, *_OTHERS.split()])


RESULTS: dict[str, frozenset[str]] = {}
"""The result columns of each method, which its record declares."""
