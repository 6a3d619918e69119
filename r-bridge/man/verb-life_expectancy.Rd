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
\item{open_age}{Pool the ages from here on. NULL keeps the table's own open age.}
\item{growth_rate}{The yearly growth of the open group, such as 0.02: a number, or values by
population as a named list, a Series indexed by the keys, a table with the keys and a column
\code{growth_rate}, or a DataArray. By default it comes from the table's column
\code{growth_rate}, or else from the exposures, since the earlier date nearest to ten years
back; a series' first date then has none.}
\item{interval}{A level such as 0.95, which adds \code{ex_lower} and \code{ex_upper}.}
\item{by}{A frame's key columns besides \code{year} and \code{sex}. By default they are
detected.}
\item{errors}{A population that cannot be estimated gets NA and a reason in \code{status}.
\code{"warn"} gives one \code{oldage_warning} with the counts, \code{"raise"} an
\code{oldage_error}, and \code{"ignore"} neither.}
\item{...}{Further options of the chosen estimator.}
}
\details{
The method is our own. It needs death rates, or anything more.
}
\value{
A data frame. A row for each population: the keys, \code{open_age}, \code{method}, \code{ex},
what the method used or found, and \code{status}.
}
