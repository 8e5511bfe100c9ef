"""The licences of the crates that are linked into the program. Most ask to go with each copy."""

import json
import re
import subprocess
from pathlib import Path

LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def of_crates(project: Path, target: str) -> str:
    """Gives each text once, after the crates that have it."""

    def cargo(arguments: str) -> str:
        command = ["cargo", *arguments.split(), "--locked"]
        return subprocess.check_output(command, cwd=project, encoding="utf-8")

    tree = cargo(f"tree --target {target} --edges normal,no-proc-macro --prefix none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo(f"metadata --format-version 1 --filter-platform {target}"))

    crates_by_text: dict[str, list[str]] = {}
    for crate in packages["packages"]:
        if crate["source"] is None or (crate["name"], f"v{crate['version']}") not in linked:
            continue
        files = sorted(Path(crate["manifest_path"]).parent.iterdir())
        files = [file for file in files if file.is_file() and LICENCE_FILE.match(file.name)]
        texts = [file.read_text(encoding="utf-8", errors="replace").strip() for file in files]
        for text in texts or [f"The crate has no licence file. Its source is {crate['repository']}"]:
            title = f"{crate['name']} {crate['version']} ({crate['license']})"
            crates_by_text.setdefault(text, []).append(title)

    parts = ("\n".join(["=" * 80, *crates, "", text, ""]) for text, crates in crates_by_text.items())
    return "\n".join(["ampersat is linked with Rust's standard library and these crates.\n", *parts])
