% Written by generate.py from the Python library. Do not edit by hand.
\name{cohort_component}
\alias{cohort_component}
\alias{cohort_component.data.frame}
\title{The open group's age structure, projected from earlier dates}
\description{
The open group's age structure, projected from earlier dates.

After Ediev ("Six new models", eqs. 10-13). The cohorts of the last date are survived to this
one, and the slope of a curve \code{m(x)} is solved so that they have the open group's death
rate. The call nearest to the paper's has \code{anchor="observed"}, on annual data by single
age. The default anchor is ours, and is also averaged with those of the years just before. So
are the start of a series, and the treatment of gaps, censuses, age groups and heaping.

It needs deaths and exposures at two or more dates, up to 20 years apart, in any age groups. A
series starts from \code{\link{backward_projection}}, whose error fades over about 20 years. A
date that fails is passed over. With the result of \code{\link{from_censuses}}, it follows the
cohorts from one census to the next, and the estimate is for the years between them.
}
\usage{
cohort_component(series, ...)

\method{cohort_component}{data.frame}(
  series, ..., open_age = NULL, law = "kannisto", anchor = "smooth",
  structure = FALSE, interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{series}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{law}{The law of mortality that the death rates follow.}
\item{anchor}{Where the curve starts, just below the open age. \code{"smooth"} takes that rate
from a Poisson log-linear fit to the ten ages below the open age, which copes with zero deaths
and heaping. \code{"observed"} takes the last closed rate, at the middle of its group.}
\item{structure}{Give a row for each age from the open age on, with the reconstructed exposure,
deaths and death rate. The counts add up to the open group's totals, and life expectancy is then
in the column \code{ex_open}.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Ediev n.d., eqs. 10-13). The curve starts from a line fitted to the
log death rates of the ten ages below the open age, where the paper takes the last observed
rate. That rate is also averaged with those of the years just before. With either anchor, a
cohort lives half a year at each year's rates, where the paper averages the two years' rates.
The paper covers annual data by single age: the start of a series, and the treatment of gaps,
censuses, age groups and heaping, are our own. The source's own method is
\verb{anchor='observed'}. It needs counts at two dates or more, or two censuses and the deaths
between them.
}
\value{
A data frame. \code{ex}; the curve's \code{slope}; \code{history}, the years since the series
started, which is 0 on a fresh start; \code{adjustment}, the open group's exposure over the
projected one, which shows migration and changes of territory or coverage; and \code{heaped},
true where heaped single ages below the open age were smoothed. A large \code{adjustment} starts
the series afresh.
}
\seealso{
\code{\link{cohort_component.default}} takes one population, and needs no Python.
}
