"""Reading a config file without YAML's surprises.

YAML would read the marker 010 as 8, the subject 007 as 7 and the condition `off` as false, and
would let a repeated key replace the first in silence. Here every scalar stays text until the
settings' own types read it, and a repeated key is an error.
"""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

from evokelet.core.errors import InputError
from evokelet.io.text import decode


class _TextLoader(yaml.SafeLoader):
    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f"'{key.value}' is there twice", key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def config_text(path: Path, notes: list[str]) -> str:
    """Return a config file's text, whatever its encoding, with pasted spaces made plain."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such config file. Check the path.")
    text = decode(path.read_bytes(), None, notes).replace("\u00a0", " ").replace("\u200b", "")
    return "\n".join(line.rstrip() for line in text.split("\n"))


def read_config(path: Path, notes: list[str]) -> dict[str, Any]:
    """Return a config file's settings, unvalidated."""
    try:
        settings = yaml.load(config_text(path, notes), _TextLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: "
            f"{getattr(error, 'problem', error)}. Correct the YAML: indent with spaces, not tabs, "
            "give each key once, and put quotes round text that holds any of : # [ ] { } ,"
        ) from None
    if not isinstance(settings, dict):
        raise InputError(f"{path}: it holds no settings. Start one with `evokelet init`.")
    return settings


def merged(base: dict[str, Any], update: dict[str, Any]) -> dict[str, Any]:
    """Return `base` with `update` laid over it, block by block."""
    result = dict(base)
    for key, value in update.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both else value
    return result
