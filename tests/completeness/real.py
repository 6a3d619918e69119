"""Real censuses and registers from the shared data, each as a table of `from_censuses`."""

import warnings

import pandas as pd

import pandas_oldage as oa
from tests.support import SHARED


def read(name):
    return pd.read_csv(SHARED / "data" / "deficient" / f"{name}.csv")


def mozambique():
    """Females, 1997 to 2007."""
    return oa.from_censuses(read("mozambique_two_censuses").drop(columns="id"))


def south_africa():
    """Males, 2001 to 2007, with net migrants."""
    return oa.from_censuses(read("south_africa_males_2001_2007"))


def brazil():
    """27 states by sex, in three intervals from 1980 to 2010."""
    table = read("brazil_states_1980_2010").assign(open=lambda t: t.age == 80)
    with warnings.catch_warnings():
        # The file has the deaths of the census years only.
        warnings.filterwarnings("ignore", "The deaths do not cover every year")
        return oa.from_censuses(table.drop(columns="deaths"), deaths=table)


def ecuador_provinces():
    """By sex, 2001 to 2010."""
    return oa.from_censuses(read("ecuador_provinces_2001_2010"))


def to_85(table, keys, count):
    """Five-year groups to 85+. The files leave out the rows that would hold 0."""
    table = table.assign(age=table.age.clip(upper=85) // 5 * 5)
    counts = table.groupby([*keys, "age"])[count].sum().unstack(fill_value=0).stack()
    return counts.rename(count).reset_index().assign(open=lambda t: t.age == 85)


def ecuador():
    """By sex, 2001 to 2010 and 2010 to 2022."""
    provinces = read("ecuador_provinces_2001_2010").drop(columns="province")
    earlier = provinces.groupby(["sex", "age", "date1", "date2"], as_index=False).sum()
    censuses = to_85(read("ecuador_censuses_2010_2022"), ["date", "sex"], "population")
    deaths = to_85(read("ecuador_deaths_1973_2022"), ["year", "sex"], "deaths")
    later = oa.from_censuses(censuses, deaths=deaths)
    return pd.concat([oa.from_censuses(earlier), later], ignore_index=True)


def colombia(*by):
    """By sex, 2005 to 2018, from age 5 on, because the deaths of children are unusable."""
    keys = [*by, "year", "sex"]
    censuses = to_85(read("colombia_departments_censuses"), keys, "population")
    deaths = to_85(read("colombia_departments_deaths"), keys, "deaths")
    return oa.from_censuses(censuses.query("age >= 5"), deaths=deaths.query("age >= 5"))


def colombia_departments():
    return colombia("department")
