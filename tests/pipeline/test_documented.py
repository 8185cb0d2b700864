"""The schema and config/README.md keep in step with the settings."""

import re
from dataclasses import MISSING, fields, is_dataclass
from typing import get_args, get_origin

import jsonschema
import pytest
import yaml
from driving import ROOT

from evokelet.pipeline.catalog import TABLES
from evokelet.pipeline.config import Config, WrittenStudy
from evokelet.pipeline.schema import schema_text
from evokelet.signal.wavelets.settings import Linking
from evokelet.study.parsing import bare_type
from evokelet.study.sheet import COLUMNS

SCHEMA = (ROOT / "workflow/schemas/config.schema.yaml").read_text("utf-8")
IN_WORDS = {
    "eegmmidb.url",
    "simulate.rhythms",
    "analyses.chains.sweep",
    "analyses.elements.linking",
}
IN_WORDS |= {"analyses.resolution.amplitudes"}
"""Defaults that are too long to write out."""


def settings(kind, prefix="", given=None):
    """Yield every key's path and default. A study's keys, and a linking rule's, are listed once."""
    for field in fields(kind):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        yield prefix + field.name, (default := getattr(given, field.name, default))
        inner = bare_type(field.type)
        if get_origin(inner) in (dict, tuple):
            inner = bare_type(get_args(inner)[get_origin(inner) is dict])
        if is_dataclass(inner) and inner is not Linking:
            path = "" if inner is WrittenStudy else f"{prefix}{field.name}."
            yield from settings(inner, path, default if is_dataclass(default) else None)


def documented():
    """Yield the keys of each table's row, after its heading's path, and the row's default."""
    prefix, has_defaults = "", False
    for line in (ROOT / "config/README.md").read_text("utf-8").splitlines():
        if line.startswith("##"):
            path = re.search(r"`(.+)`", line)
            prefix = f"{path[1]}." if path else "sheet." * ("sheet" in line)
        elif line.startswith("| `"):
            keys, default = line.split("|")[1:3]
            yield [prefix + key for key in re.findall(r"`(.+?)`", keys)], default * has_defaults
        elif line.startswith("| "):
            has_defaults = "| Default |" in line


def test_every_key_is_documented_and_every_documented_key_exists():
    keys = {key for row, _ in documented() for key in row}
    assert keys == {*dict(settings(Config)), *(f"sheet.{column}" for column in COLUMNS)}


def agrees(said, default):
    """A default in words, such as "the file's", is one that the code leaves open."""
    if said == "required" or default is MISSING:
        return said == "required" and default is MISSING
    if said == (list(default) if isinstance(default, tuple) else default):
        return True
    is_open = default is None or default in ("", (), {})
    return is_open and (isinstance(said, str) or said is False)


def test_the_documented_defaults_are_those_of_the_code():
    defaults, wrong = dict(settings(Config)), set()
    for keys, text in documented():
        if not (text := re.sub(r"\(ours\)|`|:.*", "", text).strip()) or keys[0] not in defaults:
            continue
        values = yaml.safe_load(f"[{text}]")
        values = values if len(values) == len(keys) else [yaml.safe_load(text)] * len(keys)
        wrong |= {
            key for key, said in zip(keys, values, strict=True) if not agrees(said, defaults[key])
        }
    wrong.remove("channels")  # required only where there are recordings
    assert wrong == IN_WORDS, {key: defaults[key] for key in wrong}


def test_the_schema_is_that_of_the_settings():
    assert schema_text() == SCHEMA, "write it again with `python -m evokelet.pipeline.schema`"


def test_the_schema_takes_a_study_and_refuses_an_unknown_key():
    study = {"simulate": {"subjects": 2}, "channels": ["Oz"]}
    jsonschema.validate({"studies": {"a": study}}, yaml.safe_load(SCHEMA))
    with pytest.raises(jsonschema.ValidationError, match="chanels"):
        jsonschema.validate({"studies": {"a": study | {"chanels": []}}}, yaml.safe_load(SCHEMA))


def test_the_manual_lists_every_table_and_no_other():
    text = (ROOT / "docs/outputs.md").read_text("utf-8").split("| From | Table")[1].split("\n\n")[0]
    cells = [line.split("|")[2] for line in text.splitlines()[2:]]
    assert sorted(re.findall(r"`(\w+)`", " ".join(cells))) == sorted(TABLES), "see docs/outputs.md"
