"""`python -m pandas_oldage._fitting PANEL WORLD` rebuilds the package's coefficients."""

import argparse

from .._files import read_table
from .rebuild import rebuild

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Rebuild the package's coefficients.")
    parser.add_argument("panel", help="country, year, sex, age, deaths and exposure by single age")
    parser.add_argument("world", help="the same for countries of Africa, Asia and Latin America")
    files = parser.parse_args()
    rebuild(read_table(files.panel), read_table(files.world))
