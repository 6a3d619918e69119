"""R as a separate process, for machines where rpy2 is absent or does not fit."""

import atexit
import os
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from .._errors import OldAgeError
from .session import source_files


class Rscript:
    """One process answers all requests in turn. It starts on first use, and again if it ends."""

    def __init__(self, program: str) -> None:
        self._program = program
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        atexit.register(self._stop)

    def respond(self, request: bytes) -> bytes:
        with self._lock, tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "request"
            path.write_bytes(request)
            try:
                self._hand_over(path)
            except BaseException:
                self._stop()  # After an interrupt, a late answer would pass for the next one.
                raise
            return path.read_bytes()

    def _hand_over(self, path: Path) -> None:
        if self._process is None or self._process.poll() is not None:
            self._stop()
            script = Path(__file__).with_name("serve.R")
            self._process = subprocess.Popen(
                [self._program, "--vanilla", "--default-packages=stats", script, *source_files()],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        with suppress(OSError):  # If R has ended already, its output says why.
            self._process.stdin.write(os.fsencode(path) + b"\n")
        said = []
        for line in self._process.stdout:
            if line.strip() == b"answered":
                return
            said += line.decode(errors="replace").split()
        raise OldAgeError(f"{self._program} ended without an answer. {' '.join(said)}".strip())

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        try:
            process.communicate(timeout=1)  # At the end of its input R tidies up and leaves.
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
