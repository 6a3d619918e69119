% Written by generate.py from the Python library. Do not edit by hand.
\name{cross_check}
\alias{cross_check}
\title{Run a method in Python and in R, and compare the results}
\description{
Run a method in Python and in R, and compare the results.

The R code is a separate implementation of our formulas, which solves one population at a time
with \code{optimize} or \code{optim}. It gets the counts, and pools the ages, finds growth rates
and fits anchors by itself. Agreement shows that both sides compute those formulas. It does not
show that the formulas are a faithful reading of their source; the tests against published
values do that. This needs R, which is reached through rpy2 or, where that is absent or does not
fit, through Rscript.
}
\usage{
cross_check(
  data, method, ..., tolerance = NULL, default_tolerance = FALSE, by = NULL,
  errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{method}{Any estimator, \code{auto} included, \code{\link{life_table}} or
\code{\link{correct}}, which are compared in \code{ex}; a constrained curve,
\code{\link{extrapolate}} or \code{\link{hmd_smooth}}, compared in \code{mx};
\code{\link{fit_law}}, compared in \code{loglik}; \code{\link{heaping}}, compared in each index;
or a method of \code{\link{completeness}} other than \code{adair_lopez}, such as \code{ggb},
\code{seg} or \code{ggb_seg}.}
\item{tolerance}{The largest difference that counts as agreement; relative for rates above 1. By
default 1e-6, and 1e-4 for a log-likelihood.}
\item{default_tolerance}{Solve for the slope with \code{optimize} at its default tolerance,
about 1e-4, as the papers presumably did. Expect differences well above 1e-6.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{The method's own options.}
}
\details{
The method is our own. It needs what the method needs, and R.
}
\value{
A data frame. A row for each population, or for each population and age: the keys,
\code{python}, \code{r}, \code{difference} (Python's less R's), \code{agree}, \code{compared},
\code{quantity} (the name of what is compared), \code{status} and \code{r_status}.
\code{compared} is true where both sides computed a value, and so false for an observed rate or
a given \code{ex}. Two failures agree, but if nothing at all was compared, \code{agree} is false
throughout. \code{handed} names what R started from, and \code{engine} is \code{"rpy2"} or
\code{"Rscript"}. A slope or a law's parameters are shown from both sides, as \code{slope} and
\code{r_slope}. With \code{ex=} or \code{fallback=}, \code{ex_from} says where R's life
expectancy came from: \code{"r"}, \code{"given"}, or \code{"python"} for an estimator that R
lacks.
}
