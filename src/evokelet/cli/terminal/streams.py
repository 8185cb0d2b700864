"""The standard streams: letters that a terminal lacks, and what jobs print on it."""

import codecs
import io
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr

_SPELLED = {
    **{"µ": "u", "μ": "u", "±": "+/-", "−": "-", "–": "-", "×": "x", "²": "2", "°": " deg"},
    **{"≥": ">=", "≤": "<=", "→": "->", "…": "...", "‘": "'", "’": "'", "“": '"', "”": '"'},
}


def spell_out() -> None:
    """Have the streams write `uV` where they have no µ, and an escape for any other letter."""
    codecs.register_error("evokelet", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="evokelet")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    return _SPELLED.get(letter) or ascii(letter)[1:-1], error.start + 1


@contextmanager
def held_errors(lines: list[str]) -> Iterator[None]:
    """Gather what this process and its children write to standard error.

    It is held in memory, so that a full disk cannot lose the message that says so.
    """
    sys.stderr.flush()
    terminal, (source, sink) = os.dup(2), os.pipe()

    def gather() -> None:
        with os.fdopen(source, encoding="utf-8", errors="replace") as pipe:
            lines.extend(pipe)

    reader = threading.Thread(target=gather, daemon=True)
    reader.start()
    os.dup2(sink, 2)
    try:
        with (
            os.fdopen(sink, "w", buffering=1, encoding="utf-8", errors="replace") as own,
            redirect_stderr(own),
        ):
            yield
    finally:
        os.dup2(terminal, 2)
        os.close(terminal)
        reader.join(2)  # a job that outlives the run keeps the pipe open
