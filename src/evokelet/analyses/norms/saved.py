"""The file of saved norms, and the protocol that they hold for.

It is a stored format: raise `VERSION` with any change, and go on reading the earlier ones.
"""

import hashlib
import json
from collections.abc import Collection, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from evokelet.core.arrays import Row
from evokelet.core.errors import InputError
from evokelet.study.settings import Study

FORMAT, VERSION = "evokelet norms", 1

OF_STUDY = ("reference", "recorded_reference", "highpass_hz", "notch_hz", "band_hz")
OF_CONDITION = ("rate_hz", "tags_hz", "epoch_s", "deconvolve", "where")
OF_CLEANING = ("bad_channels", "eyes", "epochs")
OF_NO_VALUE = ("bootstrap", "seed", "corrections", "trials")


def may_differ(path: str) -> bool:
    """Tell whether another screen, amplifier or trial log may rightly need another value."""
    is_listed = path in ("marker_delay_ms", "averaging.epochs", "averaging.reject_uv")
    return is_listed or path.startswith("cleaning.") or path.endswith(".where")


def protocol(study: Study, analyses: Collection[str]) -> dict[str, Any]:
    """Return the settings that shape the measures of these analyses, by their paths in a config."""
    found = {key: getattr(study, key) for key in (*OF_STUDY, "marker_delay_ms")}
    for key in ("before_s", "settle_s", "epochs", "reject_uv"):
        found[f"averaging.{key}"] = getattr(study.averaging, key)
    found |= {f"cleaning.{key}": getattr(study.cleaning, key) for key in OF_CLEANING}
    for cell in study.cells.values():
        found |= {f"conditions.{cell.base}.{key}": getattr(cell, key) for key in OF_CONDITION}
    found |= {f"derived.{name}": own for name, own in study.derived.items()}
    for name in analyses:
        settings: Any = study.analyses[name]
        own = asdict(settings) if hasattr(settings, "__dataclass_fields__") else {}
        found |= {f"analyses.{name}.{k}": v for k, v in own.items() if k not in OF_NO_VALUE}
    return dict(json.loads(json.dumps(found)))


def differences(saved: Row, study: Study) -> Iterator[tuple[str, str]]:
    """Yield each setting that both have and that differs, and a phrase on it."""
    own = protocol(study, study.analyses)
    for path, theirs in saved["protocol"].items():
        if own.get(path, theirs) != theirs:
            yield path, f"is {json.dumps(own[path])}, but the saved norms had {json.dumps(theirs)}."


def write_norms(path: Path, entries: list[Row], settings: dict[str, Any]) -> None:
    """Write them, with a checksum by which a later study knows that they are whole."""
    body = {"protocol": settings, "norms": entries}
    whole = {"format": FORMAT, "version": VERSION, "sha256": _checksum(body), **body}
    path.write_bytes(json.dumps(whole, indent=1, ensure_ascii=False).encode() + b"\n")


def read_norms(path: Path) -> Row:
    """Read them."""
    try:
        whole = json.loads(path.read_bytes())
    except OSError:
        raise InputError(
            f"there is no file {path}. Run the reference's study first, and give its norms.json."
        ) from None
    except ValueError:
        whole = None
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise InputError(f"{path} holds no saved norms. Give the norms.json that a study wrote.")
    if whole.get("version") != VERSION:
        raise InputError(f"{path} is of a later format than this release reads. Update evokelet.")
    if whole.get("sha256") != _checksum({key: whole.get(key) for key in ("protocol", "norms")}):
        raise InputError(f"{path} was changed after it was saved. Use the file as it was written.")
    return whole


def _checksum(body: Row) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
