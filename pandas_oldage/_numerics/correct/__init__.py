"""The steps of `correct`. Arrays are (population, age). See docs/methods/correct.md."""
