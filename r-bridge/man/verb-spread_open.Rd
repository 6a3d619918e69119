% Written by generate.py from the Python library. Do not edit by hand.
\name{spread_open}
\alias{spread_open}
\title{The population with its open group spread over the higher ages of a life table}
\description{
The population with its open group spread over the higher ages of a life table.

The open group keeps its total, and takes the shape of a stable population: \code{L(x) exp(-r
x)}. It needs no deaths. If there are any, those of the open group are spread as the life
table's rates would have them. This construction is our own.
}
\usage{
spread_open(
  data, ..., life_table, open_age = NULL, growth_rate = NULL, max_age = 110,
  by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{life_table}{Life tables or death rates: one for all populations, or with keys to match
them by. The new age groups are those that all these tables have.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{growth_rate}{The rate \code{r}: a number such as 0.02, or values by population; 0 gives
the life table's own shape. By default it comes from the table's column of that name, or else is
the rate that gives the observed ratio of the open group to the ten ages below it.}
\item{max_age}{The highest age at which the result's open group may begin.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs a population by age, and a life table that goes beyond its open
age.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
the counts, \code{open_age} (the age from which they are spread), \code{stable_growth} (the rate
used) and \code{status}.
}
