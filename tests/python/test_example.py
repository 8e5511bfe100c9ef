"""The example of reading the JSON report."""

import subprocess
import sys

from support import PROGRAM, InFolder


class MostUsed(InFolder):
    def most_used(self, arguments: str) -> tuple[int, list[str], str]:
        command = [sys.executable, "examples/python/most_used.py", *arguments.split()]
        path = {"PATH": str(PROGRAM.parent)}
        done = subprocess.run(command, cwd=self.folder, env=path, capture_output=True, text=True, check=False)
        return done.returncode, [line.strip() for line in done.stdout.splitlines()], done.stderr

    def test_it_ranks_the_members(self) -> None:
        self.ampersat("init examples/estate")
        self.assertEqual(self.most_used("examples/estate"), (0, ["2 ENTER", "2 LEAVE", "2 REGS", "1 PAYREC"], ""))

    def test_it_marks_external_members_and_says_when_it_may_miss_some(self) -> None:
        found = self.most_used("examples/estate -I examples/estate/copy --external ENTER")
        note = "2 of 2 programs are not clean, and may use more\n"
        self.assertEqual(found, (0, ["2 ENTER (external)", "2 REGS", "1 PAYREC"], note))

    def test_it_passes_a_wrong_call_on(self) -> None:
        status, lines, message = self.most_used("--codepage 1")
        self.assertEqual((status, lines), (2, []))
        self.assertIn("--codepage", message)
