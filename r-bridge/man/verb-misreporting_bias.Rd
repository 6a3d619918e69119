% Written by generate.py from the Python library. Do not edit by hand.
\name{misreporting_bias}
\alias{misreporting_bias}
\title{How far each way of measuring mortality would go wrong in this population}
\description{
How far each way of measuring mortality would go wrong in this population.

The table's deaths and exposure are taken as true, and each method is applied to them with and
without the pattern. One date is enough: as published (Preston, Elo and Stewart 1999), growth
rates, five years of follow-up and a cohort's deaths come from projecting the population at its
own rates.
}
\usage{
misreporting_bias(
  data, pattern, ..., methods = NULL, open_age = NULL, start_age = NULL,
  ex = NULL, deaths_completeness = NULL, exposure_completeness = NULL,
  by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{pattern}{How ages are misreported: \code{"understatement"}, \code{"symmetric"} or
\code{"overstatement"} (Preston, Elo and Stewart 1999, Table 2), \code{"costa_rica"} (errors of
up to ten years either way), \code{"heaping"} or \code{"normal"}. Your own matrix has a row for
each true age group, which sums to 1 or 100 over the reported ones. An object from
\code{oa.patterns} sets a pattern's parameters. A data frame labelled by age may cover just some
of the groups. A list applies several patterns in turn, and NULL is no misreporting. A named
list with the keys \code{"deaths"} and \code{"exposure"} gives each its own.}
\item{methods}{Any of \code{"conventional"} (deaths over exposure), \code{"prospective"},
\code{"preston_bennett"}, \code{"preston_elo"} and \code{"extinct_generation"}; by default all.}
\item{open_age}{Pool the ages from here on, after misreporting. By default it is the table's own
open age, but 100 at most.}
\item{start_age}{The lowest age of the result, and the age now of the cohort that
\code{\link{extinct_generation}} follows. By default it is 40. From there on all closed groups
must have one width.}
\item{ex}{A life expectancy for the open group that every method is to take, with and without
misreporting; the paper's is 1.21 at 100. By default each closes the table itself.}
\item{deaths_completeness}{The fraction of deaths that is recorded: a number such as 0.9, or
values by population.}
\item{exposure_completeness}{The fraction of people that is counted: a number such as 0.9, or
values by population.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Preston, Elo and Stewart 1999, Tables 4 to 8). Each method closes
the open group by a rule of our own, where the paper sets e(100) to 1.21. Cohorts younger than
the table continue its trend. The source's own method is \code{ex=1.21}. It needs deaths and
exposure at one date.
}
\value{
A data frame. A row for each population, method and age: the keys, \code{method}, \code{age},
\code{n}, \code{open}; \code{mx}, \code{mx_true} and \code{mx_ratio}; \code{ex}, \code{ex_true}
and \code{ex_error} in years; and \code{status}. In place of life expectancy
\code{\link{prospective}} has \code{death_probability} and \code{death_probability_true}. "TRUE"
is what the same method finds without misreporting.
}
