% Written by generate.py from the Python library. Do not edit by hand.
\name{life_expectancy}
\alias{life_expectancy}
\title{Life expectancy at the open age, by any estimator}
\description{
Life expectancy at the open age, by any estimator.

Above the open age only the totals of deaths and exposure are used, so misreporting within the
open group has no effect. No estimator corrects incomplete registration.
}
\usage{
life_expectancy(
  data, method = "auto", ..., open_age = NULL, growth_rate = NULL,
  interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{method}{An estimator's name. \code{"auto"} picks, for each population, the one that the
backtest shows to be best for the data at hand.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own. If that is above 90 and a population's top ages are too thin, \code{"auto"}
closes it lower, and the column \code{open_age} shows where.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{interval}{A level such as 0.95, which adds \code{ex_lower} and \code{ex_upper}.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Further options of the chosen estimator.}
}
\details{
The method is our own. It needs death rates, or anything more.
}
\value{
A data frame. A row for each population: the keys, \code{open_age}, \code{method}, \code{ex},
what the method used or found, \code{status} and \code{caution}. With \code{"auto"}, the columns
are those of \code{\link{calibrated}}.
}
