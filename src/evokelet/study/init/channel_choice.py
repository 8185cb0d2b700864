"""Which channels a first study takes, and which others the recordings have."""

from collections.abc import Sequence
from dataclasses import dataclass

from evokelet.core.errors import InputError
from evokelet.core.labels import channel_name, same_channel

MOST_CHANNELS = 8
_POSTERIOR = (("O1", "Oz", "O2"), ("PO7", "PO3", "POz", "PO4", "PO8"), ("P3", "Pz", "P4"))


@dataclass(frozen=True)
class Choice:
    """All files have `chosen` and `others`. `partial` gives the files that lack each other one."""

    chosen: list[str]
    others: list[str]
    partial: dict[str, list[int]]


def choose(names: Sequence[list[str]]) -> Choice:
    """Take the most posterior group that all the files have, given each file's channels."""
    held = [{channel_name(name).casefold() for name in some} for some in names]
    lacking: dict[str, list[int]] = {}
    for name in dict.fromkeys(name for some in names for name in some if "," not in name):
        if not any(same_channel(name, other) for other in lacking):
            key = channel_name(name).casefold()
            lacking[name] = [k for k, keys in enumerate(held) if key not in keys]
    if not (common := [name for name, files in lacking.items() if not files]):
        raise InputError(
            "the recordings have no channel in common. Start a study from those of one montage; "
            "`evokelet inspect` lists a file's channels."
        )
    plain = [[site for site in group if site in common] for group in _POSTERIOR]
    bipolar = [[name for name in common if _site(name) in group] for group in _POSTERIOR]
    chosen = next(filter(None, plain + bipolar), common[:MOST_CHANNELS])
    others = [name for name in common if name not in chosen]
    return Choice(chosen, others, {name: files for name, files in lacking.items() if files})


def depth(name: str) -> int | None:
    """Return 0 for an occipital channel, more for other posterior ones, and None for the rest."""
    return next((k for k, group in enumerate(_POSTERIOR) if _site(name) in group), None)


def missed(choice: Choice) -> list[str]:
    """Return the channels that would have been chosen if all files had them."""
    reach = min((k for k in map(depth, choice.chosen) if k is not None), default=len(_POSTERIOR))
    return [name for name in choice.partial if (k := depth(name)) is not None and k <= reach]


def _site(name: str) -> str:
    """Return the active electrode, which is the first of a derivation such as Oz-Fz."""
    return channel_name(name.partition("-")[0])
