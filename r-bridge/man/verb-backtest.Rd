% Written by generate.py from the Python library. Do not edit by hand.
\name{backtest}
\alias{backtest}
\title{Pool good data at each open age, estimate, and compare with the truth}
\description{
Pool good data at each open age, estimate, and compare with the truth.

The truth is \code{e(a)} from the unsmoothed life table, closed by \code{1/m} at the highest age
that has exposure and at least 20 deaths at or above it. It needs counts.
}
\usage{
backtest(
  data, ..., open_ages = c(65, 75, 85), methods = NULL, growth_rate = NULL,
  interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_ages}{Ages below the table's own open age.}
\item{methods}{Estimators' names, or a law's such as \code{"kannisto"} for unconstrained
extrapolation. By default all estimators; those that the table does not allow say so in
\code{status}.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs counts whose old ages can be trusted.
}
\value{
A data frame. A row for each population, open age and method: the keys, \code{open_age},
\code{method}, \code{ex}, \code{truth}, \code{error} (\code{ex - truth}) and \code{status}.
}
