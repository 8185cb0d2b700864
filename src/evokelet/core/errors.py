"""The one error that users are meant to see."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import NamedTuple, Self


class Remedy(NamedTuple):
    """A setting to change, and perhaps a value for it.

    A config and a Python call spell it differently, so each front end has its own words for it.
    """

    setting: str
    value: str = ""


class InputError(ValueError):
    """Bad input. The message names the file or setting, the cause and the remedy."""

    remedies: tuple[Remedy, ...] = ()

    def advising(self, *remedies: Remedy) -> Self:
        """Return it with remedies, which the front end adds to the message."""
        self.remedies = remedies
        return self


class MissingDataError(InputError):
    """A subject lacks a condition, enough clean epochs of it, or these `channels`.

    `exclusion` has the keys of the entry in `exclude` that would let a study go on.
    """

    exclusion: dict[str, str] | None = None

    def __init__(self, message: str, channels: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.channels = tuple(channels)

    def excluding(self, subject: str, **what: str) -> Self:
        """Return it with what would have to be left out."""
        self.exclusion = {"subject": subject, **what}
        return self


def advised(text: str, remedies: Iterable[Remedy], words: Mapping[str, str]) -> str:
    """Add a sentence to a message. `words` has a clause for each setting that can be changed."""
    clauses = [words[setting].format(value) for setting, value in remedies if setting in words]
    advice = ", or ".join(clauses)
    return f"{text} {advice[0].upper()}{advice[1:]}." if text and advice else text


@contextmanager
def about(file: object) -> Iterator[None]:
    """Put a file's name before any complaint that is raised inside."""
    try:
        yield
    except InputError as error:
        if file:  # what a caller holds in memory has none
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
