"""DataFrames: their keys and age grids going in, and results coming out."""
