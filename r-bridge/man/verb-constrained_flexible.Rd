% Written by generate.py from the Python library. Do not edit by hand.
\name{constrained_flexible}
\alias{constrained_flexible}
\title{Like constrained_kannisto, on a curve that bends as real death rates do}
\description{
Like \code{\link{constrained_kannisto}}, on a curve that bends as real death rates do; our own.

The bend is fitted on the Human Mortality Database, for open ages from 55 to 90. It gains most
where the open age is low. The anchor is the smooth one.
}
\usage{
constrained_flexible(
  data, ..., open_age = NULL, ex = "auto", growth_rate = NULL,
  coherent = FALSE, max_age = 110, interval = NULL, by = NULL,
  errors = "warn"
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
The method is our own. It needs counts or death rates at one date, with two age groups below the
open age. It works at open ages from 55 to 90.
}
\value{
A data frame. The columns of \code{\link{constrained_kannisto}}, and \code{in_range}, which is
false for a population unlike those of the fit. Its curve then bends less, or is Kannisto's.
}
