% Written by generate.py from the Python library. Do not edit by hand.
\name{iterative_endogenous}
\alias{iterative_endogenous}
\alias{iterative_endogenous.data.frame}
\title{Like iterative, but from one date (Ediev, "Six new models", eq. 9)}
\description{
Like \code{\link{iterative}}, but from one date (Ediev, "Six new models", eq. 9).

The growth rate is solved too, so that the stable population has the observed ratio of the open
group to the five ages below it. It needs deaths and exposures. The paper's own call has
\code{anchor="observed"}; the default, smooth anchor is ours.
}
\usage{
iterative_endogenous(pop, ...)

\method{iterative_endogenous}{data.frame}(
  pop, ..., open_age = NULL, law = "kannisto", anchor = "smooth",
  interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{law}{The law of mortality that the death rates follow.}
\item{anchor}{Where the curve starts, just below the open age. \code{"smooth"} takes that rate
from a Poisson log-linear fit to the ten ages below the open age, which copes with zero deaths
and heaping. \code{"observed"} takes the last closed rate, at the middle of its group.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Ediev n.d., eq. 9). The curve starts from a line fitted to the log
death rates of the ten ages below the open age, where the paper takes the last observed rate.
The paper leaves open how many ages below the open age are compared with the open group; we take
five. The source's own method is \verb{anchor='observed'}. It needs counts at one date.
}
\value{
A data frame. \code{ex}, the curve's \code{slope}, and the \code{growth_rate} found.
}
\seealso{
\code{\link{iterative_endogenous.default}} takes one population, and needs no Python.
}
