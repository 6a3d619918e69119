source("support/helpers.R")

if (!check_setup()) quit(save = "no")

pop <- stable(kannisto, 0.02)
counts <- data.frame(age = pop$age, deaths = pop$deaths, exposure = pop$exposure)

# A data frame goes to Python, and a population stays in base R.
estimate <- mitra(counts, open_age = 75, growth_rate = 0.02)
expect_near(estimate$ex, mitra(pop, 0.02, 75)$ex, 1e-9)
table <- life_table(constrained_kannisto(counts, open_age = 75, ex = estimate))
expect_near(table$ex[table$age == 75], estimate$ex, 1e-8)
stopifnot(is.logical(table$open), table$n[table$open] == Inf)

# Keys keep their kind, and their missing values.
keys <- data.frame(
  region = factor(c("south", "T\u00fcrkiye"), c("unused", "south", "T\u00fcrkiye")),
  code = c("NA", NA), size = c(NA, 2L), day = as.Date(c("1969-07-20", NA)),
  sex = factor(c("male", "female"), c("male", "female"))
)
both <- merge(keys, counts)
found <- classical(both, open_age = 75, by = c("region", "code", "size", "day"))
found <- found[order(found$region), names(keys)]
stopifnot(identical(as.list(found), as.list(keys)))
stopifnot(inherits(classical(`class<-`(counts, c("tbl_df", "data.frame")), open_age = 75), "tbl"))

# Options arrive as numbers, lists, named values, matrices and Python's own objects.
rates <- mitra(both, open_age = 75, growth_rate = c(male = 0.01, female = 0.03))
expect_near(rates$growth_rate, ifelse(rates$sex == "male", 0.01, 0.03), 0)
stopifnot(nrow(backtest(counts, open_ages = c(70, 80), methods = "classical")) == 2)
old <- data.frame(age = c(70, 80), deaths = c(10, 20), exposure = c(100, 50))
expect_near(misreport(old, rbind(c(0.9, 0.1), c(0, 1)))$deaths, c(9, 21), 1e-9)
heaps <- reticulate::import("pandas_oldage")$patterns$Heaping()
expect_near(misreport(counts, heaps)$deaths, misreport(counts, "heaping")$deaths, 0)
two <- data.frame(age = c("75-79", "80+"), pop1 = c(400, 100), pop2 = 900, deaths = c(40, 30))
paired <- from_censuses(two, dates = as.Date(c("2000-07-01", "2010-07-01")))
expect_near(paired$growth_span, 10, 0.01)

# Warnings and errors are conditions, and a warning does not cost the result.
both$deaths[both$sex == "male" & both$age == 90] <- NA
said <- NULL
found <- withCallingHandlers(classical(both, open_age = 75), oldage_warning = function(warning) {
  said <<- conditionMessage(warning)
  invokeRestart("muffleWarning")
})
stopifnot(grepl("1 of 2", said), identical(found$ex[found$sex == "male"], NA_real_))
expect_error(classical(both, open_age = 75, errors = "raise"), "1 of 2", "oldage_error")
expect_error(diagnose(counts, opn_age = 75), "opn_age", "oldage_error")
expect_error(classical(counts, 75), "by name", "oldage_error")
expect_error(diagnose(pop), "takes a data frame", "oldage_error")
expect_error(diagnose(cbind(counts, notes = I(as.list(pop$age)))), "'notes'", "oldage_error")

# The cross-check calls R again, from the Python inside this R.
check <- cross_check(counts, "iterative_endogenous", open_age = 75)
expect_near(check$r, iterative_endogenous(pop, 75)$ex, 1e-9)

cat("The verbs ran.\n")
