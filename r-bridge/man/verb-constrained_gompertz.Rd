% Written by generate.py from the Python library. Do not edit by hand.
\name{constrained_gompertz}
\alias{constrained_gompertz}
\title{Like constrained_kannisto, on a Gompertz curve}
\description{
Like \code{\link{constrained_kannisto}}, on a Gompertz curve.

The curve and the constraint are Ediev's (2016, eq. 5), with the same defaults of our own.
}
\usage{
constrained_gompertz(
  data, ..., open_age = NULL, ex = "auto", growth_rate = NULL,
  anchor = "smooth", coherent = FALSE, max_age = 110, interval = NULL,
  by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{ex}{Life expectancy at the open age: an estimator's name, a number, or values by
population, such as an estimator's result. See \code{?oldage} for values by population.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{anchor}{Where the curve starts, just below the open age. \code{"smooth"} takes that rate
from a Poisson log-linear fit to the ten ages below the open age, which copes with zero deaths
and heaping. \code{"observed"} takes the last closed rate, at the middle of its group.}
\item{coherent}{Bend the curves of women and men so that they do not cross, unless the data
demand it. Each sex keeps its life expectancy at the open age. If the table also has their
total, its curve is made from theirs.}
\item{max_age}{The first age of the result's open group.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Ediev 2016, eq. 5). The curve and its constraint are the paper's,
but two defaults are our own. Life expectancy at the open age comes from the most accurate
estimator that the data allow, usually our \code{\link{calibrated}}, where the paper uses
Horiuchi and Coale's or Mitra's. The curve starts from a line fitted to the log death rates of
the ten ages below the open age, where the paper takes the last observed rate. The source's own
method is \code{ex="horiuchi_coale", anchor="observed"}. It needs counts or death rates at one
date, with two age groups below the open age.
}
\value{
A data frame.
}
