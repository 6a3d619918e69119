\name{projection_models}
\alias{iterative.default}
\alias{iterative_endogenous.default}
\alias{backward_projection.default}
\alias{cohort_component.default}
\title{Life Expectancy from a Rebuilt Age Structure}
\description{
  Each model rebuilds the age structure of the open group, and finds the mortality curve on
  which it has the observed death rate. The iterative models take a stable population, as
  published, with a given growth rate or a solved one. \code{backward_projection} continues the
  sizes of the younger cohorts, by a construction of our own. \code{cohort_component} survives
  the cohorts of the date before; its start and its treatment of gaps, age groups and heaping
  are our own.
}
\usage{
\method{iterative}{default}(
  pop, growth_rate, open_age = NULL, law = c("kannisto", "gompertz"),
  anchor = c("smooth", "observed"), default_tolerance = FALSE, ...
)
\method{iterative_endogenous}{default}(
  pop, open_age = NULL, law = c("kannisto", "gompertz"),
  anchor = c("smooth", "observed"), default_tolerance = FALSE, ...
)
\method{backward_projection}{default}(
  series, open_age = NULL, law = c("kannisto", "gompertz"),
  anchor = c("smooth", "observed"), default_tolerance = FALSE, ...
)
\method{cohort_component}{default}(
  series, open_age = NULL, law = c("kannisto", "gompertz"),
  anchor = c("smooth", "observed"), default_tolerance = FALSE, ...
)
}
\arguments{
  \item{pop}{A \code{\link{population}}.}
  \item{series}{A list of populations with increasing years, as from \code{\link{populations}}.}
  \item{growth_rate}{The yearly growth of the open group, such as 0.02; see
    \code{\link{growth_rates}}.}
  \item{open_age}{Pool the ages from here on. \code{NULL} keeps the last group.}
  \item{law}{The curve above the open age.}
  \item{anchor}{The rate that the curve starts from: that of a Poisson log-linear fit to the
    ages just below the open age (our own), or the last closed rate (as published).}
  \item{default_tolerance}{Solve for the slope with \code{\link{optimize}} at its default
    tolerance, about 1e-4, and not to full precision.}
  \item{...}{Must be empty.}
}
\value{
  For one population, a list of \code{ex}, \code{slope} and \code{growth_rate}. For a series, a
  data frame of \code{year}, \code{ex}, \code{slope}, \code{history} (the years since the last
  fresh start) and \code{status}, which is \code{"ok"} or the reason why that date failed.
}
\references{
  Ediev, D. M. Six new models for the expectation of life at old age: a comparative review.
}
\seealso{
  For a data frame of many populations: \code{\link{iterative}},
  \code{\link{iterative_endogenous}},
  \code{\link{backward_projection}},
  \code{\link{cohort_component}}.
}
\examples{
pop <- population(
  age = seq(55, 85, 5), deaths = c(410, 560, 760, 980, 1150, 1140, 1300),
  exposure = c(52000, 45000, 37000, 28000, 19500, 11300, 6800), sex = "female"
)
iterative_endogenous(pop, open_age = 75)
backward_projection(list(pop), open_age = 75)
}
