"""The steps of `correct`. Arrays are (population, age). docs/methods/correct.md has the formulas."""
