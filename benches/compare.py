#!/usr/bin/env python3
"""Benchmark ampersat against its peers and baselines; docs/performance.md has the method.

It generates the workloads, checks every result, runs the two sides alternately as whole
processes, and prints median times, their ratio and the peak memory. It needs GNU time.
"""

import argparse
import filecmp
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from workloads import EDT, GROWTH, HLASM, Workload

DEFAULT_PROGRAM = Path(__file__).resolve().parent.parent / "target/release/ampersat"


@dataclass
class Run:
    seconds: float
    mebibytes: float
    text: str


def run(command: list[str], folder: Path, result: str) -> Run:
    """Time one process. Its standard output goes to the file `result`."""
    for stale in (result, "OUT"):
        (folder / stale).unlink(missing_ok=True)
    with open(folder / result, "wb") as out:
        start = time.perf_counter()
        done = subprocess.run(
            command, cwd=folder, stdout=out, stderr=subprocess.PIPE, check=False,
            stdin=subprocess.DEVNULL, env={**os.environ, "LC_ALL": "C"},
        )
        seconds = time.perf_counter() - start
    text = done.stderr.decode(errors="replace")
    if done.returncode != 0:
        sys.exit(f"{shlex.join(command)} ended with {done.returncode}:\n{text[:2000]}")
    return Run(seconds, 0.0, text)


def run_for_memory(command: list[str], folder: Path, result: str) -> Run:
    """A child of this script would inherit its size as a floor, so GNU time starts it."""
    measured = run(["time", "-f", "%M", "-o", "peak", *command], folder, result)
    measured.mebibytes = int((folder / "peak").read_text()) / 1024
    return measured


def check(workload: Workload, ours: Run, folder: Path, scale: float) -> None:
    expected = workload.checksum(scale)
    if expected is not None and expected not in ours.text:
        sys.exit(f"{workload.name}: expected `{expected}`, but got:\n{ours.text[:2000]}")
    if (folder / "OUT").exists():
        (folder / "OUT").replace(folder / "ours")
    if workload.baseline:
        run(workload.baseline(scale), folder, "theirs")
        if not filecmp.cmp(folder / "ours", folder / "theirs", shallow=False):
            sys.exit(f"{workload.name}: the result differs from the baseline's")


def prepare(workload: Workload, program: Path, folder: Path, scale: float) -> tuple[list[str], float]:
    """Write and check a workload; return its command and its peak memory."""
    source = workload.write(folder, scale)
    command = [str(program), "run", "--no-config", "--max-steps", "0", source]
    first = run_for_memory(command, folder, "ours")
    check(workload, first, folder, scale)
    return command, first.mebibytes


def medians(commands: list[tuple[list[str], Path]], runs: int) -> list[float]:
    rounds = [[run(*command, "ours").seconds for command in commands] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds)]


def peer_command(template: str, workload: Workload, folder: Path) -> list[str]:
    """The peer's command for a copy of the source, once it has given the checksum."""
    stem = workload.name.upper()
    (folder / f"{stem}.MLC").write_bytes((folder / f"{workload.name}.asm").read_bytes())
    command = [part.replace("{}", f"{stem}.MLC") for part in shlex.split(template)]
    said = run(command, folder, "theirs").text
    written = [path for path in folder.iterdir() if path.stem in (stem, "theirs")]
    expected = workload.checksum(1) or ""
    if not any(expected in text for text in [said, *(p.read_text("latin-1") for p in written)]):
        sys.exit(f"{workload.name}: the peer did not give `{expected}`")
    return command


def compare(workloads: list[Workload], program: Path, peer: str | None, runs: int) -> None:
    print("| Workload | ampersat | Peak memory | Other | Its time | Ratio |")
    print("| --- | --- | --- | --- | --- | --- |")
    for workload in workloads:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            ours, peak = prepare(workload, program, folder, 1)
            other = workload.baseline(1) if workload.baseline else None
            name = other[0] if other else "peer"
            if peer and not other:
                other = peer_command(peer, workload, folder)
            times = medians([(command, folder) for command in (ours, other) if command], runs)
            rest = f"{name} | {times[1]:.3f} s | {times[1] / times[0]:.3g}×" if other else "| |"
            print(f"| {workload.name} | {times[0]:.3f} s | {peak:.1f} MiB | {rest} |", flush=True)


def growth(workloads: list[Workload], program: Path, runs: int) -> None:
    print("| Workload | Time | Ten times the size | Factor | Factor of memory |")
    print("| --- | --- | --- | --- | --- |")
    for workload in workloads:
        with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
            sizes = [(Path(small), workload.growth_from), (Path(large), 10 * workload.growth_from)]
            prepared = [prepare(workload, program, folder, scale) for folder, scale in sizes]
            times = medians([(p[0], folder) for p, (folder, _) in zip(prepared, sizes)], runs)
            factors = f"{times[1] / times[0]:.1f} | {prepared[1][1] / prepared[0][1]:.1f}"
            print(f"| {workload.name} | {times[0]:.3f} s | {times[1]:.3f} s | {factors} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only these workloads")
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM, help="the ampersat binary")
    parser.add_argument("--peer", metavar="COMMAND", help="an HLASM processor; {} is the source")
    parser.add_argument("--runs", type=int, default=7, help="timed runs of each side")
    parser.add_argument("--growth", action="store_true", help="compare two sizes instead")
    parser.add_argument("--write", type=Path, metavar="DIR", help="only write the workloads")
    options = parser.parse_args()
    every = [*HLASM, *EDT, *(GROWTH if options.growth or options.write else [])]
    chosen = [workload for workload in every if workload.name in (options.names or [workload.name])]
    if not chosen:
        parser.error(f"the workloads are {', '.join(workload.name for workload in every)}")
    if options.write:
        options.write.mkdir(parents=True, exist_ok=True)
        for workload in chosen:
            workload.write(options.write, 1)
    elif options.growth:
        growth([w for w in chosen if w.name != "tiny"], options.program.resolve(), options.runs)
    else:
        compare(chosen, options.program.resolve(), options.peer, options.runs)


if __name__ == "__main__":
    main()
