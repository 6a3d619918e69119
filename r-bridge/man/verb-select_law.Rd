% Written by generate.py from the Python library. Do not edit by hand.
\name{select_law}
\alias{select_law}
\title{The best law of the frailty family from each start age, as in Andreev and Bourbeau (2006)}
\description{
The best law of the frailty family from each start age, as in Andreev and Bourbeau (2006).

Likelihood ratio tests lead from Aalen-Hougaard to gamma-Gompertz and on to Kannisto or
Gompertz, and from Aalen-Hougaard to its limit. A simpler law is taken unless its test rejects
it, and AIC decides between two that are left. This needs counts. To compare other laws, use the
\code{aic} of \code{\link{fit_law}}.
}
\usage{
select_law(
  data, ..., start_ages = NULL, significance = 0.01, likelihood = "auto",
  makeham = FALSE, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{start_ages}{By default the paper's 65 to 85, as far as the table's age groups allow.}
\item{significance}{The level of each test.}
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
search for the maximum are our own. The source's own method is \code{likelihood="binomial"}. It
needs deaths with exposure or with the numbers at risk.
}
\value{
A data frame. A row for each population and start age, with the columns of \code{\link{fit_law}}
for the chosen \code{law}, and the log-likelihood of all five in \code{loglik_gompertz} and so
on.
}
