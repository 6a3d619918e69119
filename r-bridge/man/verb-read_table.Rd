% Written by generate.py from the Python library. Do not edit by hand.
\name{read_table}
\alias{read_table}
\title{Read CSV, TSV, gzip, xlsx, Parquet, HMD or HLD files into one tidy table}
\description{
Read CSV, TSV, gzip, xlsx, Parquet, HMD or HLD files into one tidy table.

The format is told from the content. Titles, notes and empty rows are passed over, and sexes,
years or ages that run across the columns become rows. Most files need no argument; where one is
ambiguous, the error names the argument that settles it.
}
\usage{
read_table(
  ..., age = NULL, deaths = NULL, exposure = NULL, mx = NULL,
  at_risk = NULL, year = NULL, sex = NULL, open = NULL, qx = NULL,
  lx = NULL, ax = NULL, values = NULL, sheet = NULL, encoding = NULL,
  separator = NULL, decimal = NULL, dash = NULL, unit = NULL,
  rate_per = NULL, unknown = "drop", by = NULL
)
}
\arguments{
\item{age, deaths, exposure, mx, at_risk, year, sex, open, qx, lx, ax}{The file's name for that
column, where it is not one of the usual spellings.}
\item{values}{What the columns hold whose heading does not say, such as \code{Value},
\code{Males} or \code{2010}: \code{"deaths"}, \code{"population"}, \code{"mx"}, \code{"qx"} or
\code{"lx"}, or a list with one for each file.}
\item{sheet}{A sheet's name, or its position from 0. By default every visible sheet with a
table.}
\item{encoding, separator, decimal}{Such as \code{"cp1251"}, \code{";"} and \code{","}. By
default they are detected.}
\item{dash}{What a dash in place of a number means. By default it is missing, with a warning.}
\item{unit}{How many people a count of 1 is: \code{1000}, or \code{\{"exposure": 1000\}} for one
kind of count.}
\item{rate_per}{The base of \code{mx} and \code{qx}, such as \code{100_000}.}
\item{unknown}{Counts of unknown age: \code{"drop"} leaves them out with a warning that gives
their share, and \code{"spread"} distributes them pro rata.}
\item{by}{The key columns besides \code{year} and \code{sex}. By default they are detected.}
\item{...}{One file or several, such as deaths and then population. Different numbers are joined
on their keys and ages; the same numbers for different populations are stacked.}
}
\value{
A data frame. The keys, \code{age}, \code{open} and the numbers, as from \code{\link{tidy}}. A
population is in \code{exposure}, and two censuses side by side are in \code{pop1} and
\code{pop2}, for \code{\link{from_censuses}}. A result that this package wrote comes back with
all its columns.
}
