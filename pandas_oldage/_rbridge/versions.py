"""Which rpy2 suits which R.

`r-bridge/install_rpy2.py` runs this file before anything is installed, so it may import only the
standard library.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys

Version = tuple[int, ...]


def find_program(name: str) -> str | None:
    """A program of the R that rpy2 would load: the one in `R_HOME`, or else on the path."""
    home = os.environ.get("R_HOME")
    return shutil.which(name, path=os.path.join(home, "bin") if home else None)


def find_r() -> Version | None:
    """The version of that R."""
    if (program := find_program("R") or find_program("Rscript")) is None:
        return None
    try:
        done = subprocess.run([program, "--version"], capture_output=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None
    banner = rb"^R.*?(?:version (\d+)\.(\d+)|Under development)"
    found = re.search(banner, done.stdout + done.stderr, re.M)
    if found is None:
        return None
    # A development build gives a date in place of a number, and is newer than any release.
    return (int(found[1]), int(found[2])) if found[1] else (sys.maxsize,)


def install_command(r_version: Version) -> list[str]:
    """The command that puts a suitable rpy2 into this Python.

    No release suits every R. Those after 3.6.5 install with any R, but call functions that came
    with R 4.5. The earlier ones call functions that R 4.6 no longer offers.
    """
    pip = [sys.executable, "-m", "pip", "install"]
    if r_version >= (4, 5):
        return [*pip, "--upgrade", "rpy2", "rpy2-rinterface"]
    return [*pip, "rpy2==3.6.5", "rpy2-rinterface==3.6.5"]


def shown(command: list[str]) -> str:
    """A command as it is typed."""
    return subprocess.list2cmdline(command) if os.name == "nt" else shlex.join(command)


def no_r() -> str:
    """What is wrong when `find_r` finds nothing, and the cure."""
    if home := os.environ.get("R_HOME"):
        cure = "set R_HOME=" if os.name == "nt" else "unset R_HOME"
        return f"R_HOME is {home}, where there is no R, so run: {cure}"
    cures = {"darwin": "brew install r", "win32": "winget install RProject.R"}
    cure = cures.get(sys.platform, "sudo apt-get install r-base-dev")
    return f"R was not found on the path, so install it with: {cure}"
