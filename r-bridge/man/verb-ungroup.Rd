% Written by generate.py from the Python library. Do not edit by hand.
\name{ungroup}
\alias{ungroup}
\title{Single ages from wider groups, by a method of our own}
\description{
Single ages from wider groups, by a method of our own. The open group stays as it is.

The logarithms of the death rates and of the cohorts' sizes are made as smooth as the groups
allow. Every group keeps its totals, no count is negative, and a missing count stays missing. It
works from deaths and exposures, from either alone, or from rates alone; the life table of the
single-age rates then has the given rate in each group.
}
\usage{
ungroup(data, ..., open_age = NULL, by = NULL)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs counts or rates in two closed age groups or more.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{open}, and the
counts or \code{mx}.
}
