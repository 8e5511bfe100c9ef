"""What `packaging/build` has written on Linux into the folder that PACKAGES names."""

import hashlib
import json
import os
import re
import shlex
import subprocess
import tarfile
import tomllib
import unittest
import venv
import zipfile
from pathlib import Path

from support import PROJECT, InFolder

PACKAGES = Path(os.environ.get("PACKAGES", "")).resolve()
VERSION = tomllib.loads((PROJECT / "Cargo.toml").read_text("utf-8"))["workspace"]["package"]["version"]
LICENCES = {"LICENSE-APACHE", "LICENSE-CRATES", "LICENSE-MIT"}


def package(ending: str) -> Path:
    (found,) = PACKAGES.glob(f"ampersat-{VERSION}-{ending}")
    return found


def files_in(path: Path) -> dict[str, bytes]:
    """The files of a package by their names, without their folders."""
    if path.suffix == ".gz":
        with tarfile.open(path) as tar:
            return {Path(one.name).name: file.read() for one in tar if (file := tar.extractfile(one))}
    with zipfile.ZipFile(path) as archive:
        return {Path(name).name: archive.read(name) for name in archive.namelist()}


@unittest.skipUnless("PACKAGES" in os.environ, "PACKAGES names no folder")
class Packages(InFolder):
    def install_wheel(self) -> Path:
        """Gives the only folder of a PATH that has ampersat, and no Rust."""
        venv.create(self.folder / "empty", with_pip=True)
        commands = self.folder / "empty/bin"
        install = ["pip", "install", "--quiet", "--no-index", str(package("*manylinux*.whl"))]
        subprocess.run(install, env={"PATH": str(commands)}, check=True)
        return commands

    def test_each_package_has_its_checksum(self) -> None:
        files = sorted(PACKAGES.glob("ampersat-*"))
        sums = [f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}" for file in files]
        self.assertEqual(len(sums), 6)
        self.assertEqual((PACKAGES / "SHA256SUMS").read_text().splitlines(), sums)

    def test_the_packages_of_a_platform_hold_one_program_and_its_licences(self) -> None:
        for program, start, endings in [
            ("ampersat", b"\x7fELF", ["linux-x64.tar.gz", "*manylinux*.whl", "linux-x64.vsix"]),
            ("ampersat.exe", b"MZ", ["win32-x64.zip", "*win_amd64.whl", "win32-x64.vsix"]),
        ]:
            archive, wheel, extension = (files_in(package(ending)) for ending in endings)
            self.assertTrue(archive[program].startswith(start))
            for files in (archive, wheel, extension):
                self.assertTrue(files[program] == archive[program])
                self.assertLessEqual(LICENCES, files.keys())
                self.assertRegex(files["LICENSE-CRATES"].decode(), r"\npest \d")
            self.assertIn(b".TH ampersat 1", archive["ampersat.1"])
            self.assertIn(b"Register-ArgumentCompleter", archive["ampersat.ps1"])

    def test_the_extension_is_marked_with_its_platform_and_has_what_it_names(self) -> None:
        for system in ("linux-x64", "win32-x64"):
            files = files_in(package(f"{system}.vsix"))
            self.assertIn(f'TargetPlatform="{system}"', files["extension.vsixmanifest"].decode())
            manifest = json.loads(files["package.json"])
            self.assertEqual(manifest["version"], VERSION)
            for path in (manifest["main"], manifest["contributes"]["tomlValidation"][0]["url"]):
                self.assertIn(Path(path).name, files)

    def test_the_linux_program_may_be_executed_when_it_is_unpacked(self) -> None:
        with tarfile.open(package("linux-x64.tar.gz")) as tar:
            self.assertTrue(tar.getmember(f"ampersat-{VERSION}-linux-x64/ampersat").mode & 0o001)
        with zipfile.ZipFile(package("linux-x64.vsix")) as extension:
            self.assertTrue(extension.getinfo("extension/dist/bin/ampersat").external_attr >> 16 & 0o001)

    def test_the_linux_program_needs_no_newer_c_library_than_its_tag_says(self) -> None:
        wheel = package("*manylinux_2_17_x86_64*.whl")
        needed = re.findall(rb"\0GLIBC_2\.(\d+)", files_in(wheel)["ampersat"])
        self.assertLessEqual(max(map(int, needed)), 17)

    def test_the_wheel_runs_the_readmes_examples_without_rust(self) -> None:
        path = {"PATH": str(self.install_wheel())}
        blocks = re.findall(r"```console\n(.*?)```", (PROJECT / "README.md").read_text("utf-8"), re.DOTALL)
        self.assertTrue(blocks)
        for block in blocks:
            shown = ""
            for line in re.findall(r"^\$ (.*)", block, re.MULTILINE):
                done = subprocess.run(
                    shlex.split(line),
                    cwd=self.folder,
                    env=path,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    check=False,
                )
                shown += f"$ {line}\n{done.stdout.decode()}"
            self.assertEqual(shown.rstrip(), block.rstrip())
