% Written by generate.py from the Python library. Do not edit by hand.
\name{prospective}
\alias{prospective}
\title{Probabilities of dying, and death rates, from a study that follows people over time}
\description{
Probabilities of dying, and death rates, from a study that follows people over time.

The table is by age at baseline: \code{at_risk} has the people then, and \code{deaths} those of
them who died during the follow-up, from which nobody was lost. \code{death_probability} is
their ratio, as published (Preston, Elo and Stewart 1999, Table 5). The rates by attained age
are our own interpolation. Ages that were misreported at baseline stay so.
}
\usage{
prospective(data, ..., years = NULL, by = NULL, errors = "warn")
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{years}{The length of the follow-up. It must be given.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Preston, Elo and Stewart 1999, Table 5). The death rates by attained
age are our own interpolation. It needs people by age at baseline, and their deaths during a
follow-up.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{death_probability}, its binomial standard error \code{death_probability_se}, \code{mx} and
\code{status}. The open group has no \code{mx}: close the table with \code{extrapolate()}.
}
