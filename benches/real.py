"""The workloads of real code, which lies outside the project as CHECKOUTS/owner+name."""

import json
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from timing import Command

MVS = "mainframed+mvs38_sources"
SYSTEM = (
    "moshix+MVS38j.SYS1.MACLIB",
    "mvslovers+libc370/sysmac",
    "mvslovers+mvs38j-ip/src/arch/s370/mac",
    "z390development+z390/mvs/maclib",
)
FIXED = ("--no-config", "--now", "2000-01-01T00:00:00")


@dataclass
class Real:
    name: str
    # A folder is checked, and a file is run.
    path: str
    libraries: tuple[str, ...] = ()
    # Check so many copies of the file on one thread, as an editor runs a file after each edit.
    copies: int = 0
    is_init: bool = False
    is_summarised: bool = False
    # A peer does other work for a faulty program, so the two are given only the clean ones.
    has_many_faults: bool = False

    @property
    def suits_che4z(self) -> bool:
        return not (self.copies or self.is_init or self.is_summarised)

    def options(self, checkouts: Path) -> list[str]:
        libraries = [f"--library={checkouts / library}" for library in self.libraries]
        return [*FIXED, *libraries, *(["--summary"] if self.is_summarised else [])]

    def command(self, program: Path, checkouts: Path, scratch: Path) -> Command:
        path = checkouts / self.path
        if self.is_init:
            shutil.copytree(path, scratch, ignore=shutil.ignore_patterns(".git"), dirs_exist_ok=True)
            return Command([str(program), "init", *FIXED], scratch, scratch, may_fail=True)
        words = [str(program), "check" if path.is_dir() or self.copies else "run", *self.options(checkouts)]
        if self.copies:
            files = [str(shutil.copyfile(path, scratch / f"COPY{n}")) for n in range(self.copies)]
            return Command(["env", "RAYON_NUM_THREADS=1", *words, *files], scratch, scratch, may_fail=True)
        return Command([*words, str(path)], scratch, scratch, may_fail=True)

    def beside_che4z(self, program: Path, che4z: Path, checkouts: Path, scratch: Path) -> list[Command]:
        """The commands of ampersat and of che4z's `benchmark` for the same files."""
        ours, path = self.command(program, checkouts, scratch), checkouts / self.path
        files = [path]
        if path.is_dir():
            report = json.loads(subprocess.run([*ours.words, "--format=json"], capture_output=True, check=False).stdout)
            files = [Path(run["file"]) for run in report["files"] if not (self.has_many_faults and run["failed"])]
            ours.words[-1:] = map(str, files)
        return [ours, che4z_command(che4z, files, [checkouts / library for library in self.libraries], scratch)]


def che4z_command(che4z: Path, files: list[Path], libraries: list[Path], scratch: Path) -> Command:
    workspace = scratch / "workspace"
    (workspace / ".hlasmplugin").mkdir(parents=True)
    for number, file in enumerate(files):
        shutil.copyfile(file, workspace / f"P{number}")
    folders = [str(library) for library in libraries]
    settings = {
        "pgm_conf.json": {"pgms": [{"program": f"P{number}", "pgroup": "all"} for number in range(len(files))]},
        "proc_grps.json": {"pgroups": [{"name": "all", "libs": folders}]},
    }
    for name, content in settings.items():
        (workspace / ".hlasmplugin" / name).write_text(json.dumps(content))
    return Command([str(che4z), "-p", str(workspace), "-s", "-d", "-r", f"0-{len(files)}"], scratch, scratch)


ESTATE, HASP = f"{MVS}/jay/MVSSRC.SYM2-1", f"{MVS}/stben/HASPSRC"
MACROS = "CBTTape+CBT860/PDS"

REAL = [
    Real("estate", ESTATE, (*SYSTEM, ESTATE)),
    Real("macros", MACROS, ("CBTTape+CBT861/PDS", *SYSTEM, MACROS), has_many_faults=True),
    Real("hasp", f"{HASP}/HASPINIT", (HASP, *SYSTEM)),
    Real("again", f"{HASP}/HASPINIT", (HASP, *SYSTEM), copies=20),
    Real("whole", MVS, (*SYSTEM, f"{MVS}/jay/MVSSRC.SYM*"), is_summarised=True),
    Real("init", MVS, is_init=True),
]
