"""What kind of FIF file this is, and where it goes on, from its tags alone and without MNE."""

import gzip
import re
import struct
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from zlib import error as zlib_error

from evokelet.core.signal import Form

_FILE_ID, _BLOCK_START, _BLOCK_END, _REF_ROLE, _REF_NAME = 100, 104, 105, 115, 118
_NEXT_FILE = 2
_FORMS: dict[int, Form] = {
    **dict.fromkeys((102, 112, 119), "continuous"),
    373: "epochs",
    104: "averages",
}


@dataclass
class Outline:
    """`form` is None for a file with no signals. `following` is the next part of a split file."""

    form: Form | None = None
    following: str | None = None
    is_fif: bool = False
    is_whole: bool = False


def outline(path: Path) -> Outline:
    """Walk through a file's tags, as far as they make sense."""
    found, depth, role = Outline(), 0, 0
    opener = gzip.open if path.suffix.lower() == ".gz" else open
    with suppress(OSError, EOFError, zlib_error, struct.error), opener(path, "rb") as file:
        while len(head := file.read(16)) == 16:
            kind, _, size, following = struct.unpack(">4i", head)
            found.is_fif |= kind == _FILE_ID
            end = file.tell() + size
            if not found.is_fif or size < 0 or 0 < following < end:
                break
            if kind == _BLOCK_START:
                depth += 1
                form = _FORMS.get(struct.unpack(">i", file.read(4))[0])
                found.form = found.form or form
            elif kind == _BLOCK_END:
                depth -= 1
            elif kind == _REF_ROLE:
                (role,) = struct.unpack(">i", file.read(4))
            elif kind == _REF_NAME and role == _NEXT_FILE:
                name = file.read(min(size, 4096)).decode("latin-1")
                found.following = re.split(r"[\\/]", name)[-1]
            found.is_whole = depth == 0 and (found.is_whole or kind == _BLOCK_END)
            if following < 0:
                break
            file.seek(following or end)
    return found


def later_parts(path: Path) -> list[Path]:
    """Return the files in which a split recording goes on."""
    parts = [path]
    while (name := outline(parts[-1]).following) and (part := path.parent / name) not in parts:
        if not part.is_file():
            break
        parts.append(part)
    return parts[1:]


def first_part(path: Path) -> Path:
    """Return the file with which a split recording begins; any other file is its own."""
    plain = re.sub(r"-\d+(?=\.fif(\.gz)?$)", "", path.name)
    bids = re.sub(r"(?<=_split-)\d+", lambda number: "1".zfill(len(number[0])), path.name)
    options = (path.with_name(name) for name in (plain, bids) if name != path.name)
    return next((first for first in options if path in later_parts(first)), path)
