% Written by generate.py from the Python library. Do not edit by hand.
\name{iterative}
\alias{iterative}
\alias{iterative.data.frame}
\title{The stable population with a known growth rate (Ediev, "Six new models", eqs. 6-8)}
\description{
The stable population with a known growth rate (Ediev, "Six new models", eqs. 6-8).

A curve \code{m(x)} passes through the rate just below the open age. Its slope is solved so that
the population \code{L(x) exp(-r x)} has the open group's death rate, and \code{ex} is read from
the curve. The paper's own call has \code{anchor="observed"}; the default, smooth anchor is
ours.

Works from counts, or from rates at the table's own open age and a growth rate.
}
\usage{
iterative(pop, ...)

\method{iterative}{data.frame}(
  pop, ..., open_age = NULL, growth_rate = NULL, law = "kannisto",
  anchor = "smooth", interval = NULL, by = NULL, errors = "warn"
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
\item{law}{The law of mortality that the death rates follow.}
\item{anchor}{Where the curve starts, just below the open age. \code{"smooth"} takes that rate
from a Poisson log-linear fit to the ten ages below the open age, which copes with zero deaths
and heaping. \code{"observed"} takes the last closed rate, at the middle of its group.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Ediev n.d., eqs. 6-8). The curve starts from a line fitted to the
log death rates of the ten ages below the open age, where the paper takes the last observed
rate. The source's own method is \verb{anchor='observed'}. It needs death rates, and a growth
rate or two dates.
}
\value{
A data frame. \code{ex}, the curve's \code{slope}, the \code{growth_rate} used, and
\code{growth_span}, the years over which it was taken.
}
\seealso{
\code{\link{iterative.default}} takes one population, and needs no Python.
}
