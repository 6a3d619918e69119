"""Exact populations, whose true life expectancy comes from numerical integration."""

import numpy as np

import pandas_oldage as oa
from tests.support import kannisto, stable_population


def stable(level=1.0, growth=0.02, size=1e5):
    """Counts by single age to 110+, and the true ex. `level` scales all death rates."""
    table, ex = stable_population(
        lambda x: level * (0.0015 + 0.1 * np.exp(-2 * x) + kannisto(x)), growth, 0, 125, size
    )
    return table.assign(sex="female").oldage.collapse(open_age=110), ex


def censuses(table, growth=0.02, gap=10, coverage=(1, 1), completeness=1, open_age=85, width=5):
    """Two censuses on either side of the table's date."""
    table = table.oldage.collapse(open_age=open_age, width=width)
    change = np.exp(growth * gap / 2)
    counts = table[["sex", "age"]].assign(
        pop1=table.exposure / change * coverage[0],
        pop2=table.exposure * change * coverage[1],
        deaths=table.deaths * completeness * np.sinh(growth * gap / 2) / (growth * gap / 2),
    )
    return oa.from_censuses(counts, dates=(2000, 2000 + gap), deaths_are="yearly")


def exaggerated(table, onset=70, share=0.15, shift=8):
    """A share of the people and of the dead add some years to their age."""
    table = table.copy()
    for name in ("deaths", "exposure"):
        counts = table[name].to_numpy()
        moving = counts * share * (table.age.to_numpy() >= onset)
        stated = counts - moving
        np.add.at(stated, np.minimum(np.arange(len(table)) + shift, len(table) - 1), moving)
        table[name] = stated
    return table


def at(result, age):
    return result[result.age == age].squeeze()
