"""Names that every system takes as those of files. Windows refuses the most."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator

_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\..*)?", re.IGNORECASE)


def escaped(text: str) -> str:
    """Write each character as in a URL."""
    return "".join(f"%{byte:02X}" for byte in text.encode())


def unreserved(stem: str) -> str:
    """Escape the first letter of a stem that Windows would take for a device, such as `con.01`.

    It takes the folder `CON` for one, but not `CON-ave.fif`. So a bare `CON`, which troubles only
    working files, stays as it is on other systems. So does a last dot or space, which Windows
    drops from a folder's name.
    """
    if _is_on("win32") and stem.endswith((".", " ")):
        stem = stem[:-1] + escaped(stem[-1])
    if _DEVICE.fullmatch(stem) and ("." in stem or _is_on("win32")):
        return escaped(stem[0]) + stem[1:]
    return stem


def apart(names: Iterable[str], stem_of: Callable[[str], str]) -> dict[str, str]:
    """Return each name's stem, with a number on any that differs from an earlier one only in case.

    Windows and macOS would write the two to one file.
    """
    stems, seen = {}, list[str]()
    for name in dict.fromkeys(names):
        stem = stem_of(name)
        seen.append(stem.upper())
        count = seen.count(stem.upper())
        stems[name] = f"{stem}~{count}" if count > 1 else stem
    return stems


def is_refused(folder: str) -> bool:
    """Tell whether this system would refuse a folder's name, or change it."""
    return _is_on("win32") and bool(_DEVICE.fullmatch(folder) or folder.endswith((".", " ")))


def shared_folders(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield each two names that this system would take for one folder."""
    firsts: dict[str, str] = {}
    for name in names if _is_on("win32", "darwin") else ():
        if (first := firsts.setdefault(name.upper(), name)) != name:
            yield first, name


def _is_on(*systems: str) -> bool:
    return sys.platform in systems
