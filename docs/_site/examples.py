"""Turn the examples of plain Markdown pages into cells, which MyST-NB runs.

The pages stay readable where Markdown is shown without Sphinx. Every block marked `python` is run,
and so is a block marked `sh` that has only `oldage` commands.
"""

import os
import re
import shutil
from importlib.util import find_spec
from pathlib import Path

from sphinx.application import Sphinx

_BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_CELL = "```{code-cell} ipython3\n"
_NOTEBOOK = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python}
---
```{code-cell} ipython3
:tags: [remove-cell]
%load_ext showing
```
"""


def _as_cells(block: re.Match[str]) -> str:
    language, code = block.groups()
    if language == "python":
        return f"{_CELL}{code}```"
    commands = code.splitlines()
    if not all(command.startswith("oldage ") for command in commands):
        return block[0]
    return "\n\n".join(
        f"```sh\n{command}\n```\n\n{_CELL}:tags: [remove-input]\n%{command}\n```"
        for command in commands
    )


def _make_notebook(app: Sphinx, name: str, source: list[str]) -> None:
    can_reach_r = shutil.which("Rscript") and find_spec("rpy2")
    if "from rpy2 import" in source[0] and not (can_reach_r or os.environ.get("CI")):
        return  # Without R, this page is shown without its output. In CI it must run.
    page = _BLOCK.sub(_as_cells, source[0])
    if page != source[0]:
        source[0] = _NOTEBOOK + page


def setup(app: Sphinx) -> None:
    # The process that runs a page inherits these.
    paths = [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    os.environ["COLUMNS"] = "88"
    app.connect("source-read", _make_notebook)
