# Indexes of the preference for round ages.

# Each index's usual ages. Any range of it is `shortest` long or whole decades longer, and begins
# at an age that leaves the remainder `offset` when divided by `step`.
heaping_ranges <- list(
  whipple = c(first = 23, last = 62, shortest = 10, step = 5, offset = 3),
  myers = c(first = 10, last = 89, shortest = 20, step = 1, offset = 0),
  bachi = c(first = 23, last = 77, shortest = 15, step = 1, offset = 0),
  coale_li = c(first = 56, last = 94, shortest = 9, step = 10, offset = 6)
)

heaping_ages <- function(index, single, start_age, end_age) {
  lowest <- c(start_age, min(single))[1]
  highest <- c(end_age, max(single))[1]
  if (index == "kannisto") {
    middle <- (c(end_age, min(highest, 92))[1] - 2) %/% 5 * 5
    return(if (middle >= max(60, lowest + 2)) middle + -2:2)
  }
  usual <- as.list(heaping_ranges[[sub("_k10", "", index)]])
  from <- c(start_age, max(usual$first, lowest))[1]
  while (from %% usual$step != usual$offset) from <- from + 1
  sizes <- usual$shortest + 10 * 0:15
  fitting <- sizes[from + sizes - 1 <= c(end_age, min(usual$last, highest))[1]]
  # A table that starts too high for the usual range gets a short one further up.
  if (!length(fitting)) fitting <- sizes[1:2][from + sizes[1:2] - 1 <= highest]
  if (length(fitting)) from + seq_len(max(fitting)) - 1
}

# Half the distance of the digits' percentages from 10 each.
misplaced <- function(shares) sum(abs(100 * shares - 10)) / 2

heaping_formulas <- list(
  whipple = function(age, count) 500 * sum(count[age %% 5 == 0]) / sum(count),
  whipple_k10 = function(age, count) 1000 * sum(count[age %% 10 == 0]) / sum(count),
  # Myers blends ten counts of the digits, over ranges that begin at ten successive ages.
  myers = function(age, count) {
    blended <- Reduce(`+`, lapply(0:9, function(skipped) {
      used <- skipped + seq_len(length(age) - 10)
      tapply(count[used], age[used] %% 10, sum)
    }))
    misplaced(blended / sum(blended))
  },
  # Bachi takes each digit's share in two ranges, one year apart, that together centre on it.
  bachi = function(age, count) {
    misplaced(vapply(0:9, function(digit) {
      mean(vapply(digit %% 5 + 0:1, function(skipped) {
        used <- skipped + seq_len(length(age) - 5)
        sum(count[used][(age[used] - age[1]) %% 10 == digit]) / sum(count[used])
      }, 0))
    }, 0))
  },
  coale_li = function(age, count) {
    smooth <- function(x) stats::filter(x, rep(0.2, 5))
    mean((count / smooth(smooth(count)))[age %% 10 == 0])
  },
  kannisto = function(age, count) count[3] / prod(count)^0.2
)

# All six indexes, of which those without room in the table's single ages are NA.
heaping_indexes <- function(pop, of = NULL, start_age = NULL, end_age = NULL) {
  if (is.null(of)) of <- if (is.null(pop$columns$exposure)) "deaths" else "exposure"
  count <- if (of == "mx") pop$deaths / pop$exposure else pop$columns[[of]]
  single <- pop$age[c(diff(pop$age), pop$last_width) == 1]
  runs <- split(single, cumsum(c(TRUE, diff(single) > 1)))
  single <- runs[[which.max(lengths(runs))]]
  sapply(names(heaping_formulas), simplify = FALSE, function(index) {
    age <- heaping_ages(index, single, start_age, end_age)
    if (is.null(age) || of == "mx" && !index %in% c("coale_li", "kannisto")) return(NA_real_)
    used <- count[match(age, pop$age)]
    value <- heaping_formulas[[index]](age, used)
    if (is.finite(value)) value else NA_real_
  })
}
