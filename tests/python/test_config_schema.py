"""schemas/config.schema.json takes the keys and types that the reader of ampersat.toml takes."""

import json
import re
import tomllib
from typing import Any

from jsonschema import Draft7Validator
from support import PROJECT, InFolder

SCHEMA = json.loads((PROJECT / "schemas/config.schema.json").read_bytes())
VALIDATOR = Draft7Validator(SCHEMA)
DIALECTS = ("hlasm", "edt", "sdf")
TABLES = ["", "[[override]]\nfiles = 'none'\n", *(f"[{dialect}]\n" for dialect in DIALECTS)]


def values_for(key: str) -> list[Any]:
    """The schema's examples, and a value of each type that could fail only for its type."""
    examples = SCHEMA["definitions"].get(key, {}).get("examples", [])
    plain = [example[0] if isinstance(example, list) else example for example in examples]
    text = next((one for one in plain if isinstance(one, str)), "hlasm")
    number = next((one for one in plain if isinstance(one, int)), 1 if key == "version" else 1000)
    return [*examples, text, [text], number, True]


class ConfigSchema(InFolder):
    def read(self, text: str) -> tuple[bool, str]:
        (self.folder / "ampersat.toml").write_text(text, encoding="utf-8")
        done = self.ampersat("eval --dialect hlasm 1+1")
        return done.returncode != 2, done.stderr

    def keys_of_the_reader(self) -> set[str]:
        source = (PROJECT / "crates/project/src/config/mod.rs").read_text(encoding="utf-8")
        fields = re.findall(r"^    (\w+): ", source.split("struct File {")[1].split("}")[0], re.MULTILINE)
        keys = {field.replace("_", "-") for field in fields}
        for dialect in DIALECTS:
            _, message = self.read(f"{dialect}.unknown = true")
            keys.update(message.split("it takes ")[1].strip().split(", "))
        return keys

    def test_both_take_the_same_keys_and_types_in_each_table(self) -> None:
        Draft7Validator.check_schema(SCHEMA)
        keys = self.keys_of_the_reader() | {*SCHEMA["properties"], *SCHEMA["definitions"]}
        texts = {f"{table}{key} = {json.dumps(value)}" for table in TABLES for key in keys for value in values_for(key)}
        texts = {text.replace("files = 'none'\nfiles", "files") for text in texts}
        texts |= {"[[override]]", "version = 2", "dialect = 'EDT'", "dialect = 'rexx'", "max-steps = -1"}
        for text in sorted(texts):
            is_taken, message = self.read(text)
            with self.subTest(text):
                self.assertEqual(VALIDATOR.is_valid(tomllib.loads(text)), is_taken, message)

    def test_the_files_of_releases_of_init_and_of_the_manual_fit(self) -> None:
        self.assertEqual(self.ampersat("init examples/zos/project --external --codepage 1141").returncode, 0)
        files = [*self.folder.rglob("ampersat.toml"), *(PROJECT / "tests/released").rglob("ampersat.toml")]
        texts = [file.read_text(encoding="utf-8") for file in files]
        texts += re.findall(r"```toml\n(.*?)```", (PROJECT / "docs/commands.md").read_text("utf-8"), re.DOTALL)
        self.assertGreater(len(texts), 8)
        for text in texts:
            VALIDATOR.validate(tomllib.loads(text))
