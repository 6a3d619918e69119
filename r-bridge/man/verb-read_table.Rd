% Written by generate.py from the Python library. Do not edit by hand.
\name{read_table}
\alias{read_table}
\title{Read text files, workbooks or the files of statistical programs into one tidy table}
\description{
Read text files, workbooks or the files of statistical programs into one tidy table.

The format is told from the content. Titles, notes and empty rows are passed over, and sexes,
years or ages that run across the columns become rows. Most files need no argument; where one is
ambiguous, the error names the argument that settles it. What was read is checked against the
file's own totals and the identities of a life table.
}
\usage{
read_table(
  ..., age = NULL, deaths = NULL, exposure = NULL, mx = NULL,
  at_risk = NULL, year = NULL, sex = NULL, open = NULL, qx = NULL,
  lx = NULL, ax = NULL, values = NULL, sheet = NULL, cells = NULL,
  header = NULL, columns = NULL, labels = NULL, encoding = NULL,
  separator = NULL, decimal = NULL, dash = NULL, absent = NULL, unit = NULL,
  rate_per = NULL, unknown = "drop", by = NULL, explain = FALSE
)
}
\arguments{
\item{age, deaths, exposure, mx, at_risk, year, sex, open, qx, lx, ax}{The file's name for that
column, where it is not one of the usual spellings.}
\item{values}{What the columns hold whose heading does not say, such as \code{Value},
\code{Males} or \code{2010}: \code{"deaths"}, \code{"population"}, \code{"mx"}, \code{"qx"} or
\code{"lx"}, or a list with one for each file.}
\item{sheet}{A sheet's name, or its position from 0. By default every visible sheet with a
table. It also chooses a file in a zip archive, or a data frame in an R file.}
\item{cells}{The range that holds the table and its headings, such as \code{"A4:H120"},
\code{"A4:H"} or \code{"4:120"}. In a text file a row is a line.}
\item{header}{The rows that hold the headings, numbered from 1 as in the file, or 0 if there are
none.}
\item{columns}{The role of each column that is not understood. A column is given by its heading,
its number from 1, its letter, or a range such as C:F. A role is age, year, sex, key, ignore, or
a measure, which a sex, a year and a group's name may follow: \code{"deaths female 2020"}.}
\item{labels}{The meaning of words in the file that are not understood: an age, a sex, a
heading, a number, missing, or ignore to leave out the rows or the sheet. Write sex:0 or age:99
to confine a label to that column.}
\item{encoding}{Such as \code{"cp1251"}. By default it is detected.}
\item{separator}{The character between columns, such as \code{";"}. By default it is detected.}
\item{decimal}{The decimal mark. By default it is detected.}
\item{dash}{What a dash in place of a number means. By default it is missing, with a warning.}
\item{absent}{With \code{"zero"}, an age that a population skips has a count of 0. By default a
population with a gap is left out, with a warning.}
\item{unit}{How many people a count of 1 is, such as 1000. It may be given for one kind of count
alone, as a pair of \code{deaths} or \code{exposure} and the number.}
\item{rate_per}{The base of \code{mx} and \code{qx}, such as 100000.}
\item{unknown}{Counts of unknown age: \code{"drop"} leaves them out with a warning that gives
their share, and \code{"spread"} distributes them pro rata.}
\item{by}{The key columns besides \code{year} and \code{sex}. By default they are detected.}
\item{explain}{Give, in place of the table, an account of how each column and row was
understood. A file that is refused is explained as far as it was read.}
\item{...}{One file or several, such as deaths and then population. Different numbers are joined
on their keys and ages; the same numbers for different populations are stacked.}
}
\value{
A data frame. The keys, \code{age}, \code{open} and the numbers, as from \code{\link{tidy}}. A
population is in \code{exposure}, and two censuses side by side are in \code{pop1} and
\code{pop2}, for \code{\link{from_censuses}}. A result that this package wrote comes back with
all its columns. With \code{explain}, the columns are \code{file}, \code{sheet}, \code{cells},
\code{text} (a heading or a label), \code{use} and \code{reason}.
}
