"""Whether a recording can be read at all, whatever a study wants of it."""

import errno
import warnings
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.io.opening import open_recording, reading_file
from evokelet.io.settings import Run


def why_unreadable(run: Run) -> str:
    """Return what is wrong with a recording's header, markers or last sample, or nothing.

    A fault of this computer, such as too little memory or a drive that fails, is not the file's.
    It is raised.
    """
    path = Path(run.file)
    try:
        with reading_file(path), warnings.catch_warnings(action="ignore"):
            source = open_recording(path, run.reading, Path(run.events) if run.events else None)
            for channel in source.channels[:1]:
                source.read([0], max(channel.samples - 1, 0), channel.samples)
    except InputError as error:
        if isinstance(error.__context__, MemoryError) or _is_of_system(error.__context__):
            raise
        text = str(error).removeprefix(f"{path}: ")
        return text.replace(str(path.absolute()), path.name).replace(str(path), path.name)
    return ""


def _is_of_system(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.EACCES, errno.EIO, errno.ESTALE)
