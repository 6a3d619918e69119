% Written by generate.py from the Python library. Do not edit by hand.
\name{combined}
\alias{combined}
\alias{combined.data.frame}
\title{Mitra's estimate unless it exceeds the classical one, as published by Ediev}
\description{
Mitra's estimate unless it exceeds the classical one, as published by Ediev.

See "On the sources of instability of the Mitra model", eqs. 26-27.
}
\usage{
combined(pop, ...)

\method{combined}{data.frame}(
  pop, ..., open_age = NULL, growth_rate = NULL, fallback = "classical",
  interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{fallback}{The estimator to use where Mitra's exceeds the classical.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Ediev 2019a, eqs. 26-27). It needs the death rate of the open group,
and a growth rate or two dates. It works at open ages from 40 to 95.
}
\value{
A data frame. \code{ex}, \code{growth_rate}, \code{growth_span}, and \code{used}, the estimator
behind each row.
}
\seealso{
\code{\link{combined.default}} takes one population, and needs no Python.
}
