"""Run the pages that have pictures, and refresh those and the printed output that they show.

Run `python docs/build_pictures.py` in the project's root. All data are simulated.
"""

import contextlib
import io
import re
import sys
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

DOCS = Path(__file__).resolve().parent
PAGES = ("tutorial.md",)
# A block of text straight after a block of Python is its output.
_BLOCK = re.compile(r"(```python\n(.*?)```\n)(\n```text\n.*?```\n)?", re.DOTALL)


def run_page(text: str) -> str:
    """Run a page's code in the working folder. Returns the page with the output that it gave."""
    matplotlib.use("Agg")
    from matplotlib import pyplot

    names: dict[str, object] = {}

    def run(block: re.Match[str]) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(block[2], names)
        pyplot.close("all")
        return block[1] + (f"\n```text\n{printed.getvalue()}```\n" if block[3] else "")

    return _BLOCK.sub(run, text)


def pictures_in(text: str) -> list[str]:
    return re.findall(r"\]\(pictures/([\w-]+\.png)\)", text)


def main() -> None:
    sys.path.insert(0, str(DOCS.parent))
    (DOCS / "pictures").mkdir(exist_ok=True)
    for page in (DOCS / name for name in PAGES):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            page.write_text(text := run_page(page.read_text(encoding="utf-8")), encoding="utf-8")
            for name in pictures_in(text):
                with Image.open(name) as picture:  # A palette makes the file a third of the size.
                    small = picture.convert("RGB").quantize(dither=Image.Dither.NONE)
                    small.save(DOCS / "pictures" / name, optimize=True)


if __name__ == "__main__":
    main()
