#!/usr/bin/env python3
"""Benchmark ampersat against another build, a peer or baselines; docs/performance.md has the method.

It generates the workloads or takes real sources, runs the two sides alternately as whole processes,
and prints median times, their ratio and the peak memory. It needs GNU time.
"""

import argparse
import filecmp
import shlex
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from real import REAL, Real, che4z_command
from timing import Command, medians, run, run_for_memory
from workloads import EDT, GROWTH, HLASM, Workload

DEFAULT_PROGRAM = Path(__file__).resolve().parent.parent / "target/release/ampersat"

# Readies a workload for a build in a scratch folder; gives its command and its peak memory.
Preparation = Callable[[Path, Path], tuple[Command, float]]


def check(workload: Workload, said: str, folder: Path, scale: float) -> None:
    expected = workload.checksum(scale)
    if expected is not None and expected not in said:
        sys.exit(f"{workload.name}: expected `{expected}`, but got:\n{said[:2000]}")
    if (folder / "OUT").exists():
        (folder / "OUT").replace(folder / "ours")
    if workload.baseline:
        run(Command(workload.baseline(scale), folder, folder), "theirs")
        if not filecmp.cmp(folder / "ours", folder / "theirs", shallow=False):
            sys.exit(f"{workload.name}: the result differs from the baseline's")


def prepare(workload: Workload, program: Path, folder: Path, scale: float = 1) -> tuple[Command, float]:
    """Write and check a workload; return its command and its peak memory."""
    source = workload.write(folder, scale)
    words = shlex.split(workload.command) if workload.command else ["run", source]
    command = Command([str(program), *words, "--no-config", "--max-steps", "0"], folder, folder)
    first, peak = run_for_memory(command)
    check(workload, first.errors, folder, scale)
    return command, peak


def prepare_real(real: Real, checkouts: Path, program: Path, scratch: Path) -> tuple[Command, float]:
    command = real.command(program, checkouts.resolve(), scratch)
    return command, run_for_memory(command)[1]


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def result(command: Command) -> list[bytes]:
    return [(command.scratch / name).read_bytes() for name in ("ours", "errors")]


def builds(workloads: dict[str, Preparation], programs: list[Path], runs: int) -> None:
    """Time one build, or pair two by their CPU time."""
    others = ["Other build", "Its memory", "Faster by", "Same result"] if programs[1:] else []
    heading("Workload", "Elapsed", "CPU time", "Peak memory", *others)
    for name, preparation in workloads.items():
        with tempfile.TemporaryDirectory() as scratch:
            commands, peaks, results = [], [], []
            for program in programs:
                command, peak = preparation(program, Path(scratch))
                commands.append(command)
                peaks.append(f"{peak:.1f} MiB")
                results.append(result(command))
            ours, *theirs = medians(commands, runs)
        cells = [name, f"{ours.seconds:.3f} s", f"{ours.cpu_seconds:.3f} s", peaks[0]]
        for other in theirs:
            cells += [f"{other.cpu_seconds:.3f} s", peaks[1], f"{other.cpu_seconds / ours.cpu_seconds:.2f}×"]
            cells.append("yes" if results[0] == results[1] else "no")
        row(*cells)


def peer_command(template: str, workload: Workload, folder: Path) -> Command:
    """The peer's command for a copy of the source, once it has given the checksum."""
    stem = workload.name.upper()
    (folder / f"{stem}.MLC").write_bytes((folder / f"{workload.name}.asm").read_bytes())
    command = Command([part.replace("{}", f"{stem}.MLC") for part in shlex.split(template)], folder, folder)
    said = run(command, "theirs").errors
    written = [path for path in folder.iterdir() if path.stem in (stem, "theirs")]
    expected = workload.checksum(1) or ""
    if not any(expected in text for text in [said, *(p.read_text("latin-1") for p in written)]):
        sys.exit(f"{workload.name}: the peer did not give `{expected}`")
    return command


def compare(workloads: list[Workload], program: Path, peer: str | None, runs: int) -> None:
    heading("Workload", "ampersat", "Peak memory", "Other", "Its time", "Ratio")
    for workload in workloads:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            ours, peak = prepare(workload, program, folder)
            other = Command(workload.baseline(1), folder, folder) if workload.baseline else None
            name = other.words[0] if other else "peer"
            if peer and not other:
                other = peer_command(peer, workload, folder)
            times = [one.seconds for one in medians([ours, *([other] if other else [])], runs)]
        rest = [name, f"{times[1]:.3f} s", f"{times[1] / times[0]:.3g}×"] if other else [""] * 3
        row(workload.name, f"{times[0]:.3f} s", f"{peak:.1f} MiB", *rest)


def side_by_side(workloads: list[Workload | Real], program: Path, che4z: Path, checkouts: Path, runs: int) -> None:
    """Pair each workload by its CPU time with che4z, or with its baseline if it has one."""
    heading("Workload", "CPU time", "Peak memory", "Other tool", "Its CPU time", "Faster by")
    for workload in workloads:
        with tempfile.TemporaryDirectory() as scratch:
            folder, name = Path(scratch), "che4z"
            if isinstance(workload, Real):
                own, other = workload.beside_che4z(program, che4z, checkouts.resolve(), folder)
                peak = run_for_memory(own)[1]
            elif workload.baseline:
                (own, peak), other = prepare(workload, program, folder), Command(workload.baseline(1), folder, folder)
                name = other.words[0]
            else:
                own, peak = prepare(workload, program, folder)
                other = che4z_command(che4z, [folder / f"{workload.name}.asm"], [], folder)
            ours, theirs = (times.cpu_seconds for times in medians([own, other], runs))
        row(workload.name, f"{ours:.3f} s", f"{peak:.0f} MiB", name, f"{theirs:.3f} s", f"{theirs / ours:.3g}×")


def growth(workloads: list[Workload], program: Path, runs: int) -> None:
    heading("Workload", "Time", "Ten times the size", "Factor", "Factor of memory")
    for workload in workloads:
        with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
            small, small_peak = prepare(workload, program, Path(one), workload.growth_from)
            large, large_peak = prepare(workload, program, Path(other), 10 * workload.growth_from)
            short, long = (times.seconds for times in medians([small, large], runs))
        row(workload.name, f"{short:.3f} s", f"{long:.3f} s", f"{long / short:.1f}", f"{large_peak / small_peak:.1f}")


def arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only these workloads")
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM, help="the ampersat binary")
    parser.add_argument("--runs", type=int, default=7, help="timed runs of each side")
    parser.add_argument("--real", type=Path, action="append", default=[], metavar="PATH",
                        help="instead of the workloads, check this folder or run this file")
    parser.add_argument("-I", "--library", action="append", default=[], metavar="DIR",
                        help="a library of the real sources, in the order of search")
    parser.add_argument("--checkouts", type=Path, metavar="DIR",
                        help=f"where the real workloads are: {', '.join(real.name for real in REAL)}")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--against", type=Path, metavar="BINARY", help="pair it with another build")
    mode.add_argument("--peer", metavar="COMMAND", help="an HLASM processor; {} is the source")
    mode.add_argument("--che4z", type=Path, metavar="BINARY",
                      help="pair it with che4z's `benchmark`, and with sed, sort and mawk")
    mode.add_argument("--growth", action="store_true", help="compare two sizes instead")
    mode.add_argument("--write", type=Path, metavar="DIR", help="only write the workloads")
    return parser


def main() -> None:
    parser = arguments()
    options = parser.parse_args()
    programs = [program.resolve() for program in (options.program, options.against) if program]
    every: list[Workload | Real] = [*HLASM, *EDT, *(GROWTH if options.growth or options.write or options.names else [])]
    if options.checkouts:
        every = [*REAL, *(HLASM + EDT if options.che4z else [])]
    named = [workload for workload in every if workload.name in (options.names or [workload.name])]
    chosen = [workload for workload in named if isinstance(workload, Workload)]
    if len(named) < len(set(options.names)):
        parser.error(f"the workloads are {', '.join(workload.name for workload in every)}")
    if (options.real or options.checkouts) and (options.peer or options.growth or options.write):
        parser.error("real code goes with none of --peer, --growth and --write")
    checkouts = options.checkouts or Path.cwd()
    if options.real:
        named = [Real(str(path), str(path), tuple(options.library)) for path in options.real]
    reals = [workload for workload in named if isinstance(workload, Real)]
    if options.che4z:
        paired: list[Workload | Real] = [real for real in reals if real.suits_che4z]
        paired += [workload for workload in chosen if workload in HLASM + EDT and not options.real]
        side_by_side(paired, programs[0], options.che4z.resolve(), checkouts, options.runs)
    elif reals:
        builds({real.name: partial(prepare_real, real, checkouts) for real in reals}, programs, options.runs)
    elif options.against:
        builds({workload.name: partial(prepare, workload) for workload in chosen}, programs, options.runs)
    elif options.write:
        options.write.mkdir(parents=True, exist_ok=True)
        for workload in chosen:
            workload.write(options.write, 1)
    elif options.growth:
        growth([w for w in chosen if w.name != "tiny"], programs[0], options.runs)
    else:
        compare(chosen, programs[0], options.peer, options.runs)


if __name__ == "__main__":
    main()
