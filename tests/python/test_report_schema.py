"""schemas/report.schema.json has exactly the keys that the reports have."""

import json
import shutil
import subprocess
from collections.abc import Iterator
from typing import Any

from jsonschema import Draft202012Validator
from support import PROJECT, InFolder

TEXT = (PROJECT / "schemas/report.schema.json").read_text(encoding="utf-8")
SCHEMA = json.loads(TEXT)

# Between them, these give every key. Each is led by the definition that its report must fit.
COMMANDS = [
    ("run", "run examples/hlasm/colours.asm --origins"),
    ("run", "run examples/sdf/drop-paid.sdf --root examples/sdf --dry-run"),
    ("run", "run examples/estate/src/PAYROLL.asm --external ENTER"),
    ("run", """eval "&B SETB 1" " MNOTE 8,'wrong'" " MNOTE *,'why'" " PUNCH 'card'" """),
    ("run", """eval "@SET #L1 = 1.5" --s-variable S=1 --job-variable J=A --switch 1 """),
    ("check", "check examples tests/sources tests/released damaged.zip --lint"),
    ("diff", "diff examples/review --with examples/review/proposed"),
    ("diff", "diff examples/estate new.asm endless.asm --since HEAD --max-steps 5000"),
    ("uses", "uses CLEAR examples/review --calls"),
    ("unused", "uses --unused examples/review"),
]


def objects_in(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from objects_in(inner)


def closed_schema() -> Any:
    """The schema lets later releases add keys. This one does not, so no key goes undescribed."""
    schema = json.loads(TEXT)
    for described in objects_in(schema):
        if "properties" in described:
            described["additionalProperties"] = False
    return schema


def faults(schema: Any, kind: str, report: Any) -> Iterator[str]:
    validator = Draft202012Validator({"$defs": schema["$defs"], "$ref": f"#/$defs/{kind}"})
    return (f"{fault.json_path}: {fault.message}" for fault in validator.iter_errors(report))


class ReportSchema(InFolder):
    def reports(self) -> list[tuple[str, Any]]:
        for folder in ("tests/sources", "tests/released"):
            shutil.copytree(PROJECT / folder, self.folder / folder)
        (self.folder / "damaged.zip").write_bytes(b"PK\x03\x04")
        (self.folder / "endless.asm").write_text(".A ACTR 9\n AGO .A\n END\n")
        for git in ("init --quiet", "add .", "-c user.name=test -c user.email=test commit --quiet -m old"):
            subprocess.run(["git", *git.split()], cwd=self.folder, check=True)
        (self.folder / "new.asm").write_text(" END\n")
        (self.folder / "endless.asm").write_text(".B ACTR 9\n AGO .B\n END\n")
        return [(kind, json.loads(self.ampersat(f"{line} --format json").stdout)) for kind, line in COMMANDS]

    def test_every_report_fits_its_own_definition_and_no_other(self) -> None:
        Draft202012Validator.check_schema(SCHEMA)
        for kind, report in self.reports():
            self.assertEqual(list(faults(closed_schema(), kind, report)), [])
            fitting = {other for other, _ in COMMANDS if not any(faults(SCHEMA, other, report))}
            self.assertEqual(fitting, {kind})
            Draft202012Validator(SCHEMA).validate(report)

    def test_every_optional_key_is_in_some_report(self) -> None:
        schema, reports = closed_schema(), self.reports()
        for described in list(objects_in(schema)):
            keys = described.get("properties", {})
            for key in keys.keys() - described.get("required", []):
                kept = keys.pop(key)
                self.assertTrue(any(any(faults(schema, *report)) for report in reports), key)
                keys[key] = kept

    def test_the_reports_of_earlier_releases_fit(self) -> None:
        stored = list((PROJECT / "tests/released").glob("*/*.json"))
        self.assertTrue(stored)
        for file in stored:
            Draft202012Validator(closed_schema()).validate(json.loads(file.read_bytes()))
