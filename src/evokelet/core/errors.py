"""The one error that users are meant to see."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file or setting, the cause and the remedy."""


class MissingDataError(InputError):
    """A subject lacks a condition, enough clean epochs of it, or these `channels`."""

    def __init__(self, message: str, channels: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.channels = tuple(channels)

    def with_remedy(self, subject: str, **what: str) -> InputError:
        """Return the error with the line that leaves out what is lacking."""
        cells = {"subject": subject, **what, "reason": "missing"}
        entry = ", ".join(f"{k}: {json.dumps(v, ensure_ascii=False)}" for k, v in cells.items())
        general = "\nOr set `averaging.skip_missing: true`, for all such cases." * bool(what)
        line = f"To leave it out, add this line to `exclude`:\n  - {{{entry}}}"
        return InputError(f"{self} {line}{general}")


@contextmanager
def about(file: object) -> Iterator[None]:
    """Put a file's name before any complaint that is raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{file}: {error}",)
        raise


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return a sentence, with a leading space, that offers the nearest choice; or nothing."""
    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), folded, n=1)
    return f" Did you mean '{folded[close[0]]}'?" if close else ""


def first_few(names: Sequence[str], most: int) -> str:
    """List some names for a message, with an ellipsis if there are more."""
    return ", ".join(names[:most]) + ", …" * (len(names) > most)
