% Written by generate.py from the Python library. Do not edit by hand.
\name{misreport}
\alias{misreport}
\title{The counts as they would be reported if ages were misstated in a given way}
\description{
The counts as they would be reported if ages were misstated in a given way.

The result is the expected count, with no random noise, and totals are kept. Any age groups will
do: a named pattern or an object acts on single ages, into which wider groups and the open group
are first split along a smooth curve. Those who would report an age below the table's first keep
their own. A missing count makes the ages that it would add to missing.
}
\usage{
misreport(
  data, pattern, ..., deaths_completeness = NULL,
  exposure_completeness = NULL, by = NULL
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
\item{deaths_completeness}{The fraction of deaths that is recorded: a number such as 0.9, or
values by population.}
\item{exposure_completeness}{The fraction of people that is counted: a number such as 0.9, or
values by population.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Preston, Elo and Stewart 1999, Table 2). Each pattern has its own
source, and the pattern of heaping is our own. So is the smooth curve that splits age groups
into single ages before a pattern acts on them. It needs deaths, a population, or both.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{open}, and
whichever of \code{deaths}, \code{exposure} and \code{at_risk} the table has. \code{at_risk} is
treated as the population is. A column \code{growth_rate}, as from \code{\link{from_censuses}},
becomes that between two misreported counts, and \code{migrants} stay as they are.
}
