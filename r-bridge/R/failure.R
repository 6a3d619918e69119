# Why a population has no result. Wrong arguments are plain errors.

reasons <- c(
  missing = "a count or rate is missing",
  exposure = "an age has no exposure",
  open = "no deaths or no exposure in the open group",
  ax = "ax exceeds the width of its age group",
  at_risk = "more deaths than people at risk",
  growth = "no growth rate",
  mean_age = "no mean age above the open age",
  wild = "the correction is over a factor of 3",
  target = "no target life expectancy",
  few = "too few deaths for a fit",
  scale = "rates of 1 or more",
  falling = "mortality would fall with age",
  steep = "the slope would exceed 1",
  structure = "no age structure matches the open group",
  too_fast = "the growth rate is beyond 0.25 a year",
  range = "mortality is far outside the range of the regression",
  line = "the growth balance points do not rise",
  completeness = "completeness is below 0.02 or above 5",
  sexes = "a coherent fit needs both sexes",
  optimum = "no optimum was found"
)

give_up <- function(reason) {
  stop(errorCondition(reasons[[reason]], class = "oldage_failure"))
}

# The value of an expression with status "ok", or only the status if it gives up.
attempt <- function(expression) {
  tryCatch(
    c(expression, status = "ok"),
    oldage_failure = function(failure) list(status = conditionMessage(failure))
  )
}

# A method must take `...` like its generic, but a misspelt argument must not pass unnoticed.
refuse_unused <- function(...) {
  if (...length() == 0) return(invisible())
  unused <- sub("^list", "", deparse1(substitute(list(...))))
  stop(simpleError(paste("unused argument", unused), sys.call(-1)))
}
