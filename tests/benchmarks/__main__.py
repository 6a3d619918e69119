"""The figures of docs/validation/speed.md: python -m tests.benchmarks [speed] [stores] [reading]"""

import importlib
import shutil
import sys

if __name__ == "__main__":
    parts = sys.argv[1:] or ["speed", "stores", "reading"]
    if "speed" in parts and not shutil.which("Rscript"):
        sys.exit("The comparison needs R. On Debian: apt-get install r-base-dev")
    del sys.argv[1:]
    for part in parts:
        importlib.import_module(f"tests.benchmarks.{part}").main()
