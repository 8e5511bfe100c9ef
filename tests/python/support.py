"""What the tests in Python share. AMPERSAT names the program."""

import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("AMPERSAT", PROJECT / "target/debug/ampersat")).resolve()


class InFolder(unittest.TestCase):
    """Each test has a scratch folder with a copy of the examples."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(PROJECT / "examples", self.folder / "examples")

    def ampersat(self, arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [str(PROGRAM), *shlex.split(arguments)],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
