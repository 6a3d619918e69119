\name{life_table.default}
\alias{life_table.default}
\title{Life Tables}
\description{
  Single ages follow the Methods Protocol of the Human Mortality Database. Wider groups get a
  log-linear hazard, which is our own rule. Without \code{open_age} or \code{ex}, top ages that
  have no exposure or no deaths are pooled.
}
\usage{
\method{life_table}{default}(pop, open_age = NULL, ex = NULL, ax = NULL, ...)
}
\arguments{
  \item{pop}{A \code{\link{population}}.}
  \item{open_age}{Pool the ages from here on. \code{NULL} keeps the last group.}
  \item{ex}{Life expectancy in the open group. By default one over its death rate.}
  \item{ax}{Years lived in each group by those who die in it; \code{NA} keeps the usual rule.}
  \item{...}{Must be empty.}
}
\value{
  A data frame of \code{age}, \code{n}, \code{mx}, \code{qx}, \code{ax}, \code{lx}, \code{dx},
  \code{Lx}, \code{Tx} and \code{ex}. The radix is 100,000.
}
\seealso{
  For a data frame of many populations: \code{\link{life_table}}.
}
\examples{
pop <- population(
  age = seq(55, 85, 5), deaths = c(410, 560, 760, 980, 1150, 1140, 1300),
  exposure = c(52000, 45000, 37000, 28000, 19500, 11300, 6800), sex = "female"
)
life_table(pop, open_age = 75, ex = mitra(pop, 0.02, open_age = 75)$ex)
}
