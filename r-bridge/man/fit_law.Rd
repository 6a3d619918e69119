\name{fit_law.default}
\alias{fit_law.default}
\title{Fit a Law of the Aalen-Hougaard Family}
\description{
  Maximum likelihood with \code{\link{optim}}. With \code{x = age - start_age} and
  \code{G = (a / b) (exp(b x) - 1)}, the hazard is
  \code{a exp(b x) / (1 + delta G / alpha)^alpha}. The laws are as published; the search, and
  the rates of wide and open groups, are our own.
}
\usage{
\method{fit_law}{default}(
  pop, law = "kannisto", start_age = NULL,
  likelihood = c("auto", "poisson", "binomial"), makeham = FALSE, ...
)
}
\arguments{
  \item{pop}{A \code{\link{population}}.}
  \item{law}{\code{"gompertz"}, \code{"kannisto"}, \code{"gamma_gompertz"},
    \code{"aalen_hougaard"} or \code{"aalen_hougaard_limit"}.}
  \item{start_age}{The first age fitted. By default 80, or the first age if that is higher.}
  \item{likelihood}{By default binomial if there is \code{at_risk}, and otherwise Poisson.}
  \item{makeham}{Also estimate a constant that is added to the hazard.}
  \item{...}{Must be empty.}
}
\value{
  A list of \code{a}, \code{b}, \code{alpha}, \code{delta}, \code{makeham} if asked for,
  \code{loglik} and \code{aic}. At a limit, \code{delta} is 0 or \code{alpha} is infinite.
}
\references{
  Andreev and Bourbeau (2006). Frailty modeling of Canadian and Swedish mortality at adult and
  advanced ages.
}
\seealso{
  For a data frame of many populations: \code{\link{fit_law}}.
}
\examples{
pop <- population(
  age = seq(55, 85, 5), deaths = c(410, 560, 760, 980, 1150, 1140, 1300),
  exposure = c(52000, 45000, 37000, 28000, 19500, 11300, 6800), sex = "female"
)
fit_law(pop, "kannisto", start_age = 60)
}
