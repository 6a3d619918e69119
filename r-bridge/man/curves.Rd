\name{curves}
\alias{constrained}
\alias{extrapolate.default}
\alias{hmd_smooth.default}
\title{Death Rates to the Oldest Ages}
\description{
  \code{constrained} solves for the curve through the anchor that has the life expectancy
  \code{ex}. \code{extrapolate} continues a Poisson fit to the ages below the open age, with no
  constraint. \code{hmd_smooth} is the smoothing of the Human Mortality Database, and trusts
  the reported ages. All are as published.
}
\usage{
constrained(pop, ex, open_age = NULL, law = c("kannisto", "gompertz"),
            anchor = c("smooth", "observed"), max_age = 110,
            default_tolerance = FALSE)
\method{extrapolate}{default}(
  pop, open_age = NULL, law = c("kannisto", "gompertz"), window = 20,
  max_age = 110, other_sex = NULL, ...
)
\method{hmd_smooth}{default}(pop, sexes = list(), max_age = 110, ...)
}
\arguments{
  \item{pop}{A \code{\link{population}}.}
  \item{ex}{Life expectancy at the open age.}
  \item{open_age}{Pool the ages from here on. \code{NULL} keeps the last group.}
  \item{law}{The curve above the open age.}
  \item{anchor}{The rate that the curve starts from: that of a Poisson log-linear fit to the
    ages just below the open age (our own), or the last closed rate (as published).}
  \item{max_age}{Where the open group of the result begins.}
  \item{default_tolerance}{Solve for the slope with \code{\link{optimize}} at its default
    tolerance, about 1e-4, and not to full precision.}
  \item{window}{The years of age below the open age to fit to.}
  \item{other_sex}{A population that shares the slope, for a coherent fit.}
  \item{sexes}{The female and male populations of that date. Fitted rates start at the lowest
    age from 80 to 95 at which one of them, or \code{pop}, has at most 100 deaths. With both,
    the fitted rates of a total are the weighted mean of the sexes', and its slope is \code{NA}.}
  \item{...}{Must be empty.}
}
\value{
  A list of \code{age}, \code{mx} and \code{slope}; for \code{constrained} also \code{ex_open},
  the life expectancy that the curve has. Below the open age the rates are the observed ones.
}
\references{
  Ediev, D. M. (2016). Constrained mortality extrapolation to old age: An empirical
  assessment. IIASA Working Paper WP-16-011.
}
\seealso{
  For a data frame of many populations: \code{\link{extrapolate}},
  \code{\link{hmd_smooth}}.
}
\examples{
pop <- population(
  age = seq(55, 85, 5), deaths = c(410, 560, 760, 980, 1150, 1140, 1300),
  exposure = c(52000, 45000, 37000, 28000, 19500, 11300, 6800), sex = "female"
)
rates <- constrained(pop, ex = mitra(pop, 0.02, open_age = 75)$ex, open_age = 75)
head(life_table(population(rates$age, mx = rates$mx)))
}
