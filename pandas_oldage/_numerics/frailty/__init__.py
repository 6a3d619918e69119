"""Maximum likelihood for laws of mortality.

`any_law` maximises a `likelihood` by `ascent`. The frailty family of Andreev and Bourbeau (2006)
has flat likelihoods with several peaks, and so a search of its own: `fit`, which uses `linear_fit`
for Gompertz and Kannisto and suitable `coordinates` for the rest. `law_selection` picks among the
family's fits, and `ageing` gives the observed ageing rate to check a fit against.
"""
