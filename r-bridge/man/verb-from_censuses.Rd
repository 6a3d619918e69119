% Written by generate.py from the Python library. Do not edit by hand.
\name{from_censuses}
\alias{from_censuses}
\title{Exposures and growth rates by age from two censuses, with the deaths between them}
\description{
Exposures and growth rates by age from two censuses, with the deaths between them.

For counts \code{P1} and \code{P2} taken \code{T} years apart, \code{exposure = sqrt(P1 * P2)}
and \code{growth_rate = log(P2 / P1) / T}. Both censuses and the deaths are taken as they are:
\code{\link{completeness}} and \code{\link{adjust}} deal with what they miss. If, from age 80
on, a group is empty in just one census, the ages from there on are pooled, with a warning.

The columns \code{deaths} and \code{migrants} (net immigrants, which may be left out) hold the
numbers of an average year. Name them \code{deaths_total} and \code{migrants_total} if they are
sums over the whole interval.
}
\usage{
from_censuses(
  first, second = NULL, deaths = NULL, ..., migrants = NULL, dates = NULL,
  deaths_are = NULL, by = NULL
)
}
\arguments{
\item{first}{A table by age with \code{pop1}, \code{pop2}, \code{deaths}, \code{date1} and
\code{date2}; or the first census, with its counts in \code{population} or \code{exposure}; or
several censuses told apart by \code{year}, each of which is paired with the next.}
\item{second}{The second census, if it is a table of its own.}
\item{deaths}{Deaths by age, if they are a table of their own. If it has a \code{year}, the
years from the first census to the second are averaged.}
\item{migrants}{Net immigrants by age, if they are a table of their own. Years are treated as
for deaths.}
\item{dates}{The two dates, where the tables have neither \code{date1} and \code{date2} nor
\code{year}: years such as 1997, decimal years, or dates such as \code{"1997-08-01"}.}
\item{deaths_are}{\code{"yearly"} for the deaths of an average year, \code{"total"} for those of
the whole interval, which are then divided by \code{T}. By default they are yearly, with a
warning if there are several times more of them than the censuses allow.}
\item{by}{The key columns besides \code{year} and \code{sex}. By default they are detected.}
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame. A population for each interval: the keys, \code{year} (its middle), \code{age},
\code{open}, \code{deaths} and any \code{migrants} (a year's), \code{exposure},
\code{growth_rate} and \code{growth_span} (\code{T}). The censuses are \code{exposure * exp(∓
growth_rate * growth_span / 2)}, so no information is lost.
}
