% Written by generate.py from the Python library. Do not edit by hand.
\name{life_table}
\alias{life_table}
\alias{life_table.data.frame}
\title{A life table for each population, from counts, rates, or a published qx or lx}
\description{
A life table for each population, from counts, rates, or a published \code{qx} or \code{lx}.

Single ages follow the HMD Methods Protocol, as published; the default \code{ax} of wider groups
is our own. Unless an open age is given, top ages that have no exposure or no deaths are pooled,
and the column \code{open_age} shows where each table closed.
}
\usage{
life_table(pop, ...)

\method{life_table}{data.frame}(
  pop, ..., open_age = NULL, ex = NULL, growth_rate = NULL, ax = NULL,
  radix = 100000, survival_ratios = FALSE, interval = NULL, by = NULL,
  errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{ex}{Life expectancy in the open group: an estimator's name, a number, or values by
population. The group's \code{mx} is then \code{1/ex}. By default \code{ex} is \code{1/mx},
which is too high in a growing population; \code{ex="auto"} allows for that.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{ax}{Years lived in a group by those who die in it: a rule, a number for age 0, or numbers
by age. The rules are \code{"andreev_kingkade"} (the default), \code{"coale_demeny"} (another
rule for infants), \code{"greville"} (the UN's and MORTPAK's), \code{"pas"} (the US Census
Bureau's) and \code{"constant_hazard"}. Where this option says nothing, the table's own column
\code{ax} is used.}
\item{radix}{The survivors at the first age.}
\item{survival_ratios}{Add the column \code{Sx}: the share of an age group that lives on into
the next one, as population projections need it.}
\item{interval}{A level such as 0.95, which adds \code{ex_lower} and \code{ex_upper} at every
age. The bounds hold the chance variation of the deaths (Chiang's, with the open group's), so
they need counts.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Wilmoth et al., Methods Protocol for the Human Mortality Database).
The default \code{ax} of age groups wider than a year, other than 1-4, is our own. It needs
counts, death rates, or columns of a published life table.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{mx}, \code{qx}, \code{ax}, \code{lx}, \code{dx}, \code{Lx}, \code{Tx}, \code{ex},
\code{open_age}, \code{status}, \code{caution}, and \code{method} if \code{ex} was given.
}
\seealso{
\code{\link{life_table.default}} takes one population, and needs no Python.
}
