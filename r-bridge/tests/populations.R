source("support/helpers.R")

# Rows may come in any order, and growth is taken over the span nearest to ten years.
data <- expand.grid(age = c(80, 70, 75), year = c(2012, 2000, 2003), sex = "male")
data$exposure <- c(1.5, 1, 1.1)[match(data$year, c(2012, 2000, 2003))] * (100 - data$age)
data$deaths <- 2
series <- populations(data)
expect_near(series[[1]]$exposure, c(30, 25, 20), 0)
stopifnot(series[[1]]$sex == "male", is.na(growth_rates(series)[1]))
expect_near(growth_rates(series, 75)[-1], c(log(1.1) / 3, log(1.5 / 1.1) / 9), 1e-12)

expect_error(populations(rbind(data, data)), "twice")
expect_error(populations(rbind(data, transform(data, sex = "female"))), "one sex")
expect_error(population(c(80, 70), mx = 1:2), "increasing")
expect_error(population(70:71, deaths = c(1, -1), exposure = 1:2), "negative")
expect_error(population(70:71, mx = c("0.1", "0.2")), "numbers")
expect_error(population(70:72, mx = 1:2), "each age")
expect_error(classical(as.list(data)), "population")
expect_error(classical(series[[1]], open_age = 77), "open_age")
expect_error(cohort_component(series[[1]]), "list of populations")
expect_error(cohort_component(rev(series)), "increasing years")
