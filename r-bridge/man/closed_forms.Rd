\name{closed_forms}
\alias{classical.default}
\alias{horiuchi_coale.default}
\alias{mitra.default}
\alias{combined.default}
\title{Life Expectancy at the Open Age, in Closed Form}
\description{
  One over the death rate of the open group, and its corrections for growth, all as published.
  \code{combined} is Mitra's estimate unless that exceeds the classical one. The coefficients
  cover open ages from 40 to 95.
}
\usage{
\method{classical}{default}(pop, open_age = NULL, ...)
\method{horiuchi_coale}{default}(
  pop, growth_rate, open_age = NULL, beta = c("hmd", "original"), ...
)
\method{mitra}{default}(pop, growth_rate, open_age = NULL, mean_age = "regression", ...)
\method{combined}{default}(
  pop, growth_rate, open_age = NULL, fallback = classical(pop, open_age)$ex,
  ...
)
}
\arguments{
  \item{pop}{A \code{\link{population}}.}
  \item{growth_rate}{The yearly growth of the open group, such as 0.02; see
    \code{\link{growth_rates}}.}
  \item{open_age}{Pool the ages from here on. \code{NULL} keeps the last group.}
  \item{beta}{Ediev's refitted coefficient, or the original one.}
  \item{mean_age}{The mean age of the open group: Ediev's \code{"regression"},
    \code{"observed"}, or a number.}
  \item{fallback}{The life expectancy to use where Mitra's exceeds the classical one.}
  \item{...}{Must be empty.}
}
\value{A list of \code{ex} and the \code{growth_rate} and \code{mean_age} used, if any.}
\references{
  Ediev, D. M. (2016). Constrained mortality extrapolation to old age: An empirical
  assessment. IIASA Working Paper WP-16-011.
}
\seealso{
  For a data frame of many populations: \code{\link{classical}},
  \code{\link{horiuchi_coale}},
  \code{\link{mitra}},
  \code{\link{combined}}.
}
\examples{
pop <- population(
  age = seq(55, 85, 5), deaths = c(410, 560, 760, 980, 1150, 1140, 1300),
  exposure = c(52000, 45000, 37000, 28000, 19500, 11300, 6800), sex = "female"
)
classical(pop, open_age = 75)$ex
mitra(pop, growth_rate = 0.02, open_age = 75)
}
