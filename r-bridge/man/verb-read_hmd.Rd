% Written by generate.py from the Python library. Do not edit by hand.
\name{read_hmd}
\alias{read_hmd}
\title{Read files of the Human Mortality Database into one tidy table}
\description{
Read files of the Human Mortality Database into one tidy table.

Each file is recognised by its title line, whatever its name. Files of different kinds are put
side by side; files for different sexes or countries are put below each other.

\itemize{
\item Deaths, exposures and death rates give \code{deaths}, \code{exposure} and \code{mx}.
\item Life tables give \code{mx}, \code{qx}, \code{ax}, \code{lx}, \code{dx}, \code{Lx},
\code{Tx} and \code{ex}.
\item Lexis triangles are summed to year and age.
\item Population size alone gives the counts on 1 January in \code{exposure}. With deaths or
rates it gives \code{exposure} as from \code{\link{from_january}}, with a warning. With
exposures it gives \code{population}.
}
}
\usage{
read_hmd(...)
}
\arguments{
\item{...}{One file or several, such as the deaths and the exposures of a country.}
}
\value{
A data frame. \code{year}, \code{sex}, \code{age}, \code{open} and the columns above, with NA
for \code{.}. Cohort files have the year of birth in \code{cohort} instead of \code{year}.
Several countries add \code{country}, and years such as \code{1924-} and \code{1924+} add
\code{territory}, numbered from 1.
}
