"""The options that several methods share. This table fills the docstrings and the command line.

A method that gives one of them another meaning describes it in its own docstring.
"""

from typing import NamedTuple

from .option_types import (
    BY_POPULATION,
    COLUMNS,
    NAME,
    NAME_OR_BY_POPULATION,
    NUMBER,
    SWITCH,
    TABLE,
    OptionType,
)


class Shared(NamedTuple):
    """An option's type, which holds its parser, and its help."""

    type: OptionType
    help: str
    python: str = ""
    """A further sentence for the docstrings alone."""
    shell: str = ""
    """A further sentence for the command line alone."""


_BY_POPULATION = (
    "Values by population are a dict, a Series indexed by the keys, a table with the keys and a "
    "column named as this option, or a DataArray."
)

SHARED = {
    "open_age": Shared(
        NUMBER,
        "The first age of the open group: the ages from here on are pooled. By default it is the "
        "table's own open age.",
    ),
    "max_age": Shared(NUMBER, "The first age of the result's open group."),
    "growth_rate": Shared(
        BY_POPULATION,
        "The yearly growth of the open group: a number such as 0.02, or values by population. By "
        "default it comes from the table's column of that name, or else from the exposures, since "
        "the earlier date nearest to ten years back. The first date of a series then has none.",
        python=_BY_POPULATION,
    ),
    "ex": Shared(
        NAME_OR_BY_POPULATION,
        "Life expectancy at the open age: an estimator's name, a number, or values by population, "
        "such as an estimator's result.",
        python=_BY_POPULATION,
    ),
    "anchor": Shared(
        NAME,
        'Where the curve starts, just below the open age. `"smooth"` takes that rate from a '
        "Poisson log-linear fit to the ten ages below the open age, which copes with zero deaths "
        'and heaping. `"observed"` takes the last closed rate, at the middle of its group.',
    ),
    "coherent": Shared(
        SWITCH,
        "Bend the curves of women and men so that they do not cross, unless the data demand it. "
        "Each sex keeps its life expectancy at the open age. If the table also has their total, "
        "its curve is made from theirs.",
    ),
    "structure": Shared(
        SWITCH,
        "Give a row for each age from the open age on, with the reconstructed exposure, deaths "
        "and death rate. The counts add up to the open group's totals, and life expectancy is "
        "then in the column `ex_open`.",
    ),
    "coefficients": Shared(
        TABLE,
        "Your own fit, in place of the coefficients that come with the package.",
        python="The functions of `pandas_oldage.refit` make one.",
    ),
    "law": Shared(NAME, "The law of mortality that the death rates follow."),
    "likelihood": Shared(
        NAME,
        'How deaths are taken to vary. `"auto"` is binomial if the table has a column `at_risk`, '
        "and otherwise Poisson. A binomial fit to single ages without that column takes the "
        "exposure plus half of the deaths as the number at risk.",
    ),
    "makeham": Shared(SWITCH, "Also estimate a constant that is added to the hazard."),
    "pattern": Shared(
        OptionType(names=True, table=True),
        'How ages are misreported: `"understatement"`, `"symmetric"` or `"overstatement"` '
        '(Preston, Elo and Stewart 1999, Table 2), `"costa_rica"` (errors of up to ten years '
        'either way), `"heaping"` or `"normal"`. Your own matrix has a row for each true age '
        "group, which sums to 1 or 100 over the reported ones.",
        python="An object from `oa.patterns` sets a pattern's parameters. A DataFrame labelled by "
        "age may cover just some of the groups. A list applies several patterns in turn, and None "
        'is no misreporting. A dict with the keys `"deaths"` and `"exposure"` gives each its own.',
        shell="It is a file whose first column has the true ages, and whose header has the "
        "reported ones. Parameters follow a name, as in "
        "exaggeration:onset_age=75,share=0.2,shift=8.",
    ),
    "deaths_completeness": Shared(
        BY_POPULATION,
        "The fraction of deaths that is recorded: a number such as 0.9, or values by population.",
    ),
    "exposure_completeness": Shared(
        BY_POPULATION,
        "The fraction of people that is counted: a number such as 0.9, or values by population.",
    ),
    "interval": Shared(NUMBER, "A level such as 0.95, which adds lower and upper bounds."),
    "by": Shared(
        COLUMNS,
        "The columns that tell populations apart, besides year and sex. By default they are "
        "detected.",
    ),
    "errors": Shared(
        NAME,
        "What to do about a population that cannot be estimated, which gets empty values and a "
        'reason in the column `status`. `"warn"` gives one warning with the counts, `"raise"` '
        'stops with an error, and `"ignore"` does neither.',
    ),
}
