% Written by generate.py from the Python library. Do not edit by hand.
\name{fit_law}
\alias{fit_law}
\alias{fit_law.data.frame}
\title{Fit a law of mortality by maximum likelihood, as in Andreev and Bourbeau (2006)}
\description{
Fit a law of mortality by maximum likelihood, as in Andreev and Bourbeau (2006).

Ages may be single or grouped, and the table may end in an open group, in a closed one, or in
the missing counts of a cohort that is still alive. Rates alone give estimates, but no standard
errors or likelihood. The manual's page on laws of mortality has their formulas.
}
\usage{
fit_law(pop, ...)

\method{fit_law}{data.frame}(
  pop, law = "kannisto", ..., start_age = NULL, likelihood = "auto",
  makeham = FALSE, by = NULL, errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{law}{The law of mortality, by name. In Python, it can also be your own subclass of
\code{laws.Law}.}
\item{start_age}{The first age fitted. By default 80, or the table's first age if that is
higher.}
\item{likelihood}{How deaths are taken to vary. \code{"auto"} is binomial if the table has a
column \code{at_risk}, and otherwise Poisson. A binomial fit to single ages without that column
takes the exposure plus half of the deaths as the number at risk.}
\item{makeham}{Also estimate a constant that is added to the hazard.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Andreev and Bourbeau 2006). The paper fits the five laws of its
frailty family to single ages by binomial likelihood. The Poisson likelihood, which is the
default without 'at_risk', the treatment of grouped and open ages, the Makeham term and the
search for the maximum are our own. Laws from other sources are fitted in the same way. The
source's own method is \code{likelihood="binomial"}. It needs deaths with exposure or with the
numbers at risk, or death rates.
}
\value{
A data frame. A row for each population: the keys, \code{start_age}, \code{law},
\code{likelihood}, \code{end_age} (the last age group with data), the law's parameters, their
standard errors \code{a_se} and so on, \code{loglik}, \code{aic}, \code{defective} (some never
die), \code{limit} (\code{"none"}, or the edge of the parameters at which the optimum lies, such
as \code{"alpha -> infinity"}) and \code{status}. All laws of the frailty family give \code{a},
\code{b}, \code{alpha} and \code{delta}. With \code{makeham}, there are also \code{makeham} and
\code{makeham_se}.
}
\seealso{
\code{\link{fit_law.default}} takes one population, and needs no Python.
}
