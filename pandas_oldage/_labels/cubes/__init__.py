"""xarray cubes: their dimensions going in, and results coming out, lazily if need be."""
