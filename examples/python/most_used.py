"""Ranks the macros and COPY members by the number of programs that use them.

    python3 most_used.py [PATH...] [OPTION...]

The arguments are those of `ampersat check`. schemas/report.schema.json describes its report.
"""

import json
import subprocess
import sys
from collections import Counter
from typing import TypedDict


class Member(TypedDict):
    name: str


class File(TypedDict, total=False):
    members: list[Member]
    external: list[str]
    standing: str


class Report(TypedDict):
    schema: int
    files: list[File]


def check(arguments: list[str]) -> Report:
    command = ["ampersat", "check", "--format", "json", *arguments]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    # The status 1 only says that a program has an error. After any other, ampersat has said why.
    if done.returncode not in (0, 1):
        sys.exit(done.returncode)
    report: Report = json.loads(done.stdout)
    if report["schema"] != 1:
        sys.exit(f"this script cannot read a report of schema {report['schema']}")
    return report


def main() -> None:
    files = check(sys.argv[1:])["files"]
    programs = [file for file in files if "standing" in file]
    users = Counter[str]()
    for program in programs:
        users.update({member["name"] for member in program["members"]})
        users.update(f"{name} (external)" for name in program["external"])
    for name, count in sorted(users.items(), key=lambda item: (-item[1], item[0])):
        print(f"{count:5} {name}")
    if unsure := sum(program["standing"] != "clean" for program in programs):
        print(f"{unsure} of {len(programs)} programs are not clean, and may use more", file=sys.stderr)


if __name__ == "__main__":
    main()
