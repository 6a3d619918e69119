% Written by generate.py from the Python library. Do not edit by hand.
\name{from_january}
\alias{from_january}
\title{Exposure in each year, as the mean of the populations on its 1 January and the next}
\description{
Exposure in each year, as the mean of the populations on its 1 January and the next.

This is the usual approximation. It ignores the timing of births and deaths within the year, so
it differs from the HMD's exposures, most at the highest ages. A year without a next 1 January,
on the same \code{territory}, gets no exposure and is left out.
}
\usage{
from_january(population, deaths = NULL, ..., by = NULL)
}
\arguments{
\item{population}{A table by \code{year} and \code{age} with the counts in \code{population} or
\code{exposure}. It may hold \code{deaths} too.}
\item{deaths}{A separate table of deaths by calendar year, to join to the result.}
\item{by}{The key columns besides \code{year} and \code{sex}. By default they are detected.}
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame. A tidy table: the keys, \code{age}, \code{open}, \code{exposure}, and
\code{deaths} if there are any.
}
