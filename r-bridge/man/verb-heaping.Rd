% Written by generate.py from the Python library. Do not edit by hand.
\name{heaping}
\alias{heaping}
\title{Indexes of the preference for round ages, from a population or deaths by single age}
\description{
Indexes of the preference for round ages, from a population or deaths by single age.

All are as published, in the forms that the R package DemoTools documents:

\itemize{
\item \code{whipple}: the count at ages ending in 0 or 5, in percent of a fifth of ages 23 to
62. 100 is no preference, and above 105 is commonly taken as heaping.
\item \code{whipple_k10}: the same for ages ending in 0, against a tenth.
\item \code{myers}, \code{bachi}: the percentage whose last digit would have to change, from 0
to 90, on ages 10 to 89 and 23 to 77.
\item \code{coale_li}: the mean ratio to a twice-applied moving average of five terms, at ages
60, 70, 80 and 90. 1 is no preference.
\item \code{kannisto}: the count at age 90 over the geometric mean of ages 88 to 92.
}

A range never includes the open group. It shrinks to the table's single ages, or moves up if the
table starts too high; an index that has no room at all is NA.
}
\usage{
heaping(
  data, ..., of = NULL, start_age = NULL, end_age = NULL, by = NULL,
  errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{of}{The column to measure: by default \code{exposure}, or \code{deaths} if there is no
exposure. \code{"mx"} gives only the two old-age indexes, which also suit rates.}
\item{start_age, end_age}{The lowest and the highest age to use, in place of each index's own.
An index takes the longest range between them that suits its formula.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (the indexes of Whipple, Myers, Bachi, Coale and Li, and Kannisto, as
in DemoTools). It needs a population or deaths by single age.
}
\value{
A data frame. A row for each population: the keys, \code{of}, the six indexes, the ages that
they used (\code{whipple_ages}, \code{myers_ages}, \code{bachi_ages}, \code{coale_li_ages},
\code{kannisto_ages}) and \code{status}.
}
