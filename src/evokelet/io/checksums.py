"""Files' checksums. A large file is read in full only when its stamp has changed."""

import hashlib
import os
import time
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

SAMPLE_BYTES = 2**16
SETTLED_NS = 2 * 10**9
"""File systems count time in steps of up to this, so a younger file may change unseen."""

_KNOWN: dict[tuple[Path, str], str] = {}


def sha256(file: Path, cache: Path | None = None) -> str:
    """Return a file's SHA-256. Those of large files are kept in the folder `cache`."""

    def read() -> str:
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    if file.stat().st_size <= 4 * SAMPLE_BYTES or not (now := stamp(file)):
        return read()
    if (known := (file.absolute(), now)) not in _KNOWN:
        _KNOWN[known] = cached(cache, f"sha256 {file.absolute()}", now, read)
    return _KNOWN[known]


def checksum(files: Iterable[Path], cache: Path | None = None) -> str:
    """Return one short checksum of some files' contents."""
    return of_text(" ".join(sha256(file, cache) for file in files))


def stamp(file: Path) -> str | None:
    """Return what changes with a file's content, or None if it was written a moment ago.

    A program can put back the time of modification, but not that of the last status change.
    Windows and FAT keep no such time, so the start, the middle and the end are read as well.
    """
    stat, sample = file.stat(), 0
    if abs(time.time_ns() - stat.st_ctime_ns) < SETTLED_NS:
        return None
    with file.open("rb") as stream:
        for half in range(3):
            stream.seek(max(0, stat.st_size - SAMPLE_BYTES) * half // 2)
            sample = zlib.crc32(stream.read(SAMPLE_BYTES), sample)
    return f"{stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns} {stat.st_ino} {sample}"


def cached(cache: Path | None, name: str, state: str, compute: Callable[[], str]) -> str:
    """Return the text that is kept under a name for this state, or compute it and keep it."""
    if cache is None:
        return compute()
    file, head = cache / of_text(name), f"{of_text(state)}\n"
    with suppress(OSError, ValueError):
        if (text := file.read_text("utf-8")).startswith(head):
            return text.removeprefix(head)
    text = compute()
    with suppress(OSError, ValueError):  # it is computed again next time
        write_whole(file, head + text)
    return text


def of_text(text: str) -> str:
    """Return a short checksum of any text."""
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:32]


def write_whole(file: Path, text: str) -> None:
    """Write a file so that a kill, or another process that writes it too, leaves no half of one."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{os.urandom(8).hex()}")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
