% Written by generate.py from the Python library. Do not edit by hand.
\name{collapse}
\alias{collapse}
\title{The counts with the ages from open_age on pooled}
\description{
The counts with the ages from \code{open_age} on pooled. A missing count stays missing.

The result of \code{\link{from_censuses}} is pooled as if each census had been pooled
beforehand.
}
\usage{
collapse(data, ..., open_age = NULL, width = NULL, by = NULL)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{width}{Also join the lower ages into groups of this many years. With 5 or 10, age 0 stays
apart, as in an abridged life table.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs counts.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{open} and the
counts.
}
