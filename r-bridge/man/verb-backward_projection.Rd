% Written by generate.py from the Python library. Do not edit by hand.
\name{backward_projection}
\alias{backward_projection}
\alias{backward_projection.data.frame}
\title{The open group's age structure from the sizes of the cohorts below it}
\description{
The open group's age structure from the sizes of the cohorts below it.

The idea is Ediev's ("Six new models"), which gives no algorithm: this construction is our own.
The 20 cohorts below the open age are survived back to a common age. Their sizes are continued
to the older cohorts, with the trend that gives the open group its exposure, and those are
survived forward. One date is enough; earlier dates add the cohorts' actual survival. It needs
deaths and exposures.
}
\usage{
backward_projection(series, ...)

\method{backward_projection}{data.frame}(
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
The method is our own (Ediev n.d.). The paper names the idea and gives no algorithm, so the
construction is our own. It needs counts at one date or more.
}
\value{
A data frame. \code{ex}, \code{slope}, \code{history} and \code{heaped} as for
\code{\link{cohort_component}}, and \code{cohort_growth}, the yearly trend found in the sizes of
the cohorts above the open age.
}
\seealso{
\code{\link{backward_projection.default}} takes one population, and needs no Python.
}
