% Written by generate.py from the Python library. Do not edit by hand.
\name{survivor_ratio}
\alias{survivor_ratio}
\title{Exposures and rates at old age from deaths, also for cohorts that are still alive}
\description{
Exposures and rates at old age from deaths, also for cohorts that are still alive.

The survivors of the last year are \code{P = c D R / (1 - R)}, where \code{D} is a cohort's
deaths in the last five years and \code{R} the five-year survival of the five cohorts before it.
They are found from the oldest age down, and earlier years follow as in
\code{\link{extinct_generation}}. It is the published method, applied to deaths by year and age.
It needs single ages and ten years or more.
}
\usage{
survivor_ratio(
  data, ..., open_age = NULL, start_age = NULL, total = NULL,
  total_age = 90, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{Pool the ages from here on; 95 or more.}
\item{start_age}{The lowest age. By default it is 80, above which few people migrate.}
\item{total}{The official mid-year population aged \code{total_age} and over in the last year,
which \code{c} is solved to match: a number, or values by population. By default it is the
table's own exposure. Without either \code{c} is 1, which gives too few survivors if mortality
is falling.}
\item{total_age}{The age from which the total is counted.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (the survivor ratio method of the Human Mortality Database). Cohorts
are the diagonals of a table by year and age, where the source uses Lexis triangles. It needs
deaths by single age to 95+, for the last ten years at least.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{deaths}, \code{exposure}, \code{at_risk}, \code{mx}, \code{extinct}, \code{adjustment}
(\code{c}), \code{matched} (whether there was a total) and \code{status}.
}
