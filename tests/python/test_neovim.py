"""The language server in Neovim, with the settings that the manual gives, and by the user's keys."""

import contextlib
import os
import re
import shutil
import time
import zipfile
from collections.abc import Callable
from typing import TypeVar
from unittest import mock

import pynvim  # type: ignore[import-untyped]
from support import PROGRAM, PROJECT, InFolder

T = TypeVar("T")


def settings_in_manual(language: str) -> str:
    manual = (PROJECT / "docs/editor.md").read_text(encoding="utf-8")
    block: str = re.findall(f"```{language}\n(.*?)```", manual, re.DOTALL)[0]
    return block


class Neovim(InFolder):
    def start(self, file: str) -> None:
        (self.folder / "init.lua").write_text(settings_in_manual("lua"), encoding="utf-8")
        command = [shutil.which("nvim") or "nvim", "--embed", "--headless", "--clean", "-n", "-u"]
        command += [str(self.folder / "init.lua"), str(self.folder / "examples/hlasm" / file)]
        environment = {"PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}", "XDG_STATE_HOME": str(self.folder)}
        with mock.patch.dict(os.environ, environment):
            self.nvim = pynvim.attach("child", argv=command)

    def tearDown(self) -> None:
        with contextlib.suppress(EOFError):
            self.nvim.quit()
        self.nvim.close()

    def soon(self, look: Callable[[], T]) -> T:
        deadline = time.monotonic() + 30
        while not (found := look()):
            if time.monotonic() > deadline:
                self.fail(self.shown())
            time.sleep(0.02)
        return found

    def shown(self) -> str:
        """The text of all windows."""
        return "\n".join(line for window in self.nvim.windows for line in window.buffer[:])

    def messages(self) -> list[str]:
        return [one["message"] for one in self.nvim.exec_lua("return vim.diagnostic.get(0)")]

    def test_a_diagnostic_a_hover_a_jump_and_a_renaming(self) -> None:
        self.start("too-long.asm")
        self.assertEqual(self.soon(self.messages), ["MAGENTA has more than 6 characters"])
        self.nvim.input(":Expand<CR>fTK")
        self.soon(lambda: "A count, then each operand" in self.shown() and self.shown().count("CL6'RED'") == 2)

        self.nvim.input("/MAGENTA<CR>cwBLUE<Esc>")
        self.soon(lambda: not self.messages() and "CL6'BLUE'" in self.shown())

        self.nvim.input("0fT<C-]>")
        self.soon(lambda: self.nvim.current.buffer.name.endswith("TABLE.mac"))
        self.assertEqual(self.nvim.current.window.cursor, (2, 9))
        self.soon(lambda: self.nvim.exec_lua("return vim.lsp.inlay_hint.get({ bufnr = 0 })"))

        self.nvim.input("fWgrn")
        self.soon(lambda: self.nvim.api.get_mode()["mode"] == "c")
        self.nvim.input("<C-U>LENGTH<CR>")
        self.soon(lambda: "&LENGTH=8" in self.shown())
        self.nvim.command("wall")
        self.assertIn("LENGTH=6", (self.folder / "examples/hlasm/colours.asm").read_text(encoding="utf-8"))
        self.assertEqual(self.ampersat("check examples/hlasm").returncode, 0)

    def test_a_jump_into_an_archive(self) -> None:
        example = self.folder / "examples/hlasm"
        with zipfile.ZipFile(example / "macros.zip", "w") as archive:
            archive.write(example / "maclib/TABLE.mac", "TABLE.mac")
        (example / "ampersat.toml").write_text('[hlasm]\nlibrary = ["macros.zip"]\n', encoding="utf-8")
        self.start("too-long.asm")
        self.soon(self.messages)
        self.nvim.input("fT<C-]>")
        self.soon(lambda: self.nvim.current.line == "&NAME    TABLE &WIDTH=8")
        self.assertTrue(self.nvim.current.buffer.name.startswith("ampersat://"))
