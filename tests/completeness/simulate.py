"""An exact population from its cohorts' survival. Nothing here calls the code under test."""

import numpy as np
import pandas as pd

STEP, SPAN = 0.1, 10
AGE = np.arange(0, 120, STEP) + STEP / 2


def hazard(age):
    return 0.002 + 6e-5 * np.exp(0.092 * age)


def survivors(age):
    return np.exp(-0.002 * age - 6e-5 / 0.092 * np.expm1(0.092 * age))


def expectancy(age):
    return survivors(AGE[age < AGE]).sum() * STEP / survivors(age)


def two_censuses(completeness=1, first=1, second=1, migration=0, waves=0, width=5, open_age=85):
    """Censuses of 2000 and 2010 with the coverage `first` and `second`, and a year's deaths.

    Births grow by 2% a year, with `waves` of that relative size. The rate of net immigration
    is a normal curve around age 35, whose peak is `migration`.
    """
    rate = migration * np.exp(-(((AGE - 35) / 12) ** 2) / 2)
    gained = np.exp((np.cumsum(rate) - rate / 2) * STEP)

    def people(time):
        born = time - AGE
        births = 1e5 * np.exp(0.02 * born) * (1 + waves * np.sin(born / 8))
        return births * survivors(AGE) * gained * STEP

    mean = np.mean([people(time) for time in np.arange(0, SPAN, STEP) + STEP / 2], axis=0)
    table = pd.DataFrame(
        {
            "age": np.minimum(AGE // width * width, open_age).astype(int),
            "pop1": first * people(0),
            "pop2": second * people(SPAN),
            "deaths": completeness * mean * hazard(AGE),
            "migrants": mean * rate,
        }
    )
    table = table.groupby("age", as_index=False).sum().assign(sex="female", date1=2000, date2=2010)
    return table if migration else table.drop(columns="migrants")
