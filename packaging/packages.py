"""Compiles the program once for each platform, and packs it in three ways. `build` starts this."""

import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from licences import of_crates

PROJECT = Path(__file__).resolve().parent.parent
CRATE_LICENCES = "LICENSE-CRATES"
COMPLETIONS = {
    "bash": "ampersat.bash",
    "elvish": "ampersat.elv",
    "fish": "ampersat.fish",
    "powershell": "ampersat.ps1",
    "zsh": "_ampersat",
}


class Platform(NamedTuple):
    name: str
    """As VS Code calls it."""
    target: str
    options: tuple[str, ...] = ()
    """For maturin."""


# Zig links against an old C library, and maturin checks that no newer one is needed.
OLD_GLIBC = ("--zig", "--compatibility", "manylinux_2_17", "--auditwheel", "check")
LINUX = Platform("linux-x64", "x86_64-unknown-linux-gnu", OLD_GLIBC)
WINDOWS = Platform("win32-x64", "x86_64-pc-windows-gnu")
MAC_ARM = Platform("darwin-arm64", "aarch64-apple-darwin")
MAC_INTEL = Platform("darwin-x64", "x86_64-apple-darwin")

# A machine's own platform comes first, because its program prints the man page for both.
BUILT_ON = {
    ("Linux", "x86_64"): (LINUX, WINDOWS),
    ("Darwin", "arm64"): (MAC_ARM, MAC_INTEL),
    ("Darwin", "x86_64"): (MAC_INTEL, MAC_ARM),
}


def run(*command: str | Path, **variables: str) -> None:
    subprocess.run(command, cwd=PROJECT, env=os.environ | variables, check=True)


def compile_wheel(system: Platform, cache: Path, work: Path, out: Path) -> tuple[str, Path]:
    """Writes the wheel. Returns the version, and a folder with the program and the crates' licences."""
    maturin = ("maturin", "build", "--release", "--target", system.target, *system.options)
    run(PROJECT / "packaging/toolchain", system.target, *maturin, "--target-dir", cache, "--out", work)
    (wheel,) = work.glob("*.whl")
    version = wheel.name.split("-")[1]
    run("wheel", "unpack", "--dest", work, wheel)
    unpacked = work / f"ampersat-{version}"

    held = shutil.copytree(unpacked / f"ampersat-{version}.data/scripts", work / "held")
    (held / CRATE_LICENCES).write_text(of_crates(PROJECT, system.target), encoding="utf-8")
    shutil.copy(held / CRATE_LICENCES, unpacked / f"ampersat-{version}.dist-info/licenses")
    run("wheel", "pack", "--dest-dir", out, unpacked)
    return version, held


def write_documents(program: Path, folder: Path) -> None:
    """Writes what the archives of all platforms have in common."""
    printed = {"man/ampersat.1": ["man"]}
    printed |= {f"completions/{file}": ["completions", shell] for shell, file in COMPLETIONS.items()}
    for file, arguments in printed.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_bytes(subprocess.check_output([program, *arguments]))
    for file in ("CHANGELOG.md", "CONTRIBUTING.md", "LICENSE-APACHE", "LICENSE-MIT", "README.md"):
        shutil.copy(PROJECT / file, folder)
    for name in ("assets", "docs", "examples", "schemas"):
        # The CLIST example is Rust, which builds only in a clone.
        ignored = shutil.ignore_patterns(".*", "__pycache__", "clist")
        shutil.copytree(PROJECT / name, folder / name, ignore=ignored)


def without_owner(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry


def write_archive(system: Platform, folder: Path, out: Path) -> None:
    if system == WINDOWS:
        shutil.make_archive(str(out / folder.name), "zip", folder.parent, folder.name)
    else:
        with tarfile.open(out / f"{folder.name}.tar.gz", "w:gz") as archive:
            archive.add(folder, folder.name, filter=without_owner)


def write_extension(system: Platform, held: Path, file: Path) -> None:
    script = ("npm", "run", "--prefix", "editors/vscode", "package", "--")
    run(*script, "--target", system.name, "--out", file, PROGRAM_FOLDER=str(held))


def write_checksums(out: Path) -> None:
    files = sorted(out.iterdir())
    lines = (f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in files)
    (out / "SHA256SUMS").write_text("".join(lines), encoding="utf-8")


def build(systems: tuple[Platform, ...], cache: Path, scratch: Path) -> Path:
    """Returns a folder with the packages."""
    out, documents = scratch / "out", scratch / "documents"
    out.mkdir()
    # The last minutes of a compilation use one core, so the platforms are compiled side by side.
    with ThreadPoolExecutor() as pool:
        wheels = [pool.submit(compile_wheel, one, cache / one.name, scratch / one.name, out) for one in systems]
    for system, wheel in zip(systems, wheels):
        version, held = wheel.result()
        if system == systems[0]:
            write_documents(held / "ampersat", documents)
        name = f"ampersat-{version}-{system.name}"
        for part in (held, documents):
            shutil.copytree(part, scratch / name, dirs_exist_ok=True)
        write_archive(system, scratch / name, out)
        write_extension(system, held, out / f"{name}.vsix")
    write_checksums(out)
    return out


def main(destination: Path, cache: Path) -> None:
    systems = BUILT_ON.get((platform.system(), platform.machine()))
    if systems is None:
        sys.exit("packaging/build runs on Linux for x86-64, and on macOS")
    # The packages arrive only when all are built, so a failure leaves no half of a release.
    with tempfile.TemporaryDirectory() as scratch:
        try:
            packages = build(systems, cache, Path(scratch))
        except subprocess.CalledProcessError as failure:
            sys.exit(f"packaging/build: this has failed: {shlex.join(map(str, failure.cmd))}")
        for package in sorted(packages.iterdir()):
            print(shutil.copy(package, destination))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
