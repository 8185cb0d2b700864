"""The schema and config/README.md keep in step with the settings."""

import re
from dataclasses import fields, is_dataclass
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


def keys(kind, prefix=""):
    """Yield every key's path. A study's keys, and a linking rule's, are documented once."""
    for field in fields(kind):
        yield prefix + field.name
        inner = bare_type(field.type)
        if get_origin(inner) in (dict, tuple):
            inner = bare_type(get_args(inner)[get_origin(inner) is dict])
        if is_dataclass(inner) and inner is not Linking:
            yield from keys(inner, "" if inner is WrittenStudy else f"{prefix}{field.name}.")


def documented():
    """Yield the keys in the first column of each table, after its heading's path."""
    prefix = ""
    for line in (ROOT / "config/README.md").read_text("utf-8").splitlines():
        if line.startswith("##"):
            path = re.search(r"`(.+)`", line)
            prefix = f"{path[1]}." if path else "sheet." * ("sheet" in line)
        elif line.startswith("| `"):
            yield from (prefix + key for key in re.findall(r"`(.+?)`", line.split("|")[1]))


def test_every_key_is_documented_and_every_documented_key_exists():
    assert set(documented()) == {*keys(Config), *(f"sheet.{column}" for column in COLUMNS)}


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
