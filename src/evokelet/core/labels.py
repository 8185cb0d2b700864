"""Channel labels: what they mean, and which channel a name asks for."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import cache

from evokelet.core.errors import InputError, MissingDataError, did_you_mean
from evokelet.core.spelling import clean

FEW = 8
"""Up to so many recorded channels, each has a panel, a colour and warnings of its own."""

_LATIN = str.maketrans("АВСЕМОРТасеорз", "ABCEMOPTaceopz")
_RENAMED = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_PREFIX = re.compile(r"^(EEG|ЭЭГ|ЕЕГ|RAW)[\s_:.-]*(?=[^\W\d])", re.IGNORECASE)
_REFERENCE = re.compile(
    r"\s*[-–_:/ ]\s*\(?(REF\w*|RF|R|LE|AR|AVG?|AVE|AVR|CAR|AA|G[12]|[AM][12](\W?[AM]?[12])?)\)?$",
    re.IGNORECASE,
)
_ELECTRODE = re.compile(
    r"(AFP|AFF|FFT|FFC|FTT|FCC|TTP|CCP|TPP|CPP|PPO|POO|OI|CB|FP|AF|FT|FC|TP|CP|PO|[FTCPOINAM])"
    r"(\d{1,2}H?|Z)",
    re.IGNORECASE,
)
_TRIGGER = re.compile(
    r"(DIG )?(status|sti ?\d*|stim(ulus|uli)?|d?trig\w*|ttl|(event )?mark(er)?s? ?\d?|events?|"
    r"event ?(id|code)|annotations?|elements|метк[аи]|маркеры?|триггер)([\W_](ref|channel))?",
    re.IGNORECASE,
)
_PHOTIC = re.compile(r"photi?c|photo|diode|\bflash|^(EEG )?ph\b|фото|\bфс\b", re.IGNORECASE)


@cache
def parse(label: str) -> tuple[str, str]:
    """Return the name that a label means, and the reference that it mentions, if any."""
    bare = _PREFIX.sub("", clean(label)).rstrip(". ")
    latin = bare.translate(_LATIN)
    reference = _REFERENCE.search(latin)
    site = _ELECTRODE.fullmatch(latin[: reference.start()] if reference else latin)
    if site is None:
        return bare, ""
    name = site[1].upper().replace("FP", "Fp") + site[2].lower()
    return _RENAMED.get(name, name), reference[1].upper() if reference else ""


def channel_name(label: str) -> str:
    """Return the name that a label means: ``EEG OZ-A1`` and ``Oz..`` are Oz, and T5 is P7."""
    return parse(label)[0]


def same_channel(one: str, other: str) -> bool:
    """Tell whether two labels or names mean one channel."""
    return channel_name(one).casefold() == channel_name(other).casefold()


def is_scalp(name: str) -> bool:
    """Tell whether a name is a 10–5 site other than the ears and mastoids."""
    return bool(_ELECTRODE.fullmatch(name)) and not re.fullmatch(r"(?i)[AM](\d+h?|z)", name)


def is_lettered(names: Sequence[str]) -> bool:
    """Tell whether a cap is labelled as BioSemi's are, where A1 and C3 are not 10–10 sites."""
    banks = (name for name in names if re.fullmatch(r"[AB]\d{1,2}", name))
    return sum(name not in ("A1", "A2") for name in banks) >= 3


def is_photic(label: str) -> bool:
    """Tell whether a label is that of a photic or photodiode channel."""
    return bool(_PHOTIC.search(label))


def is_trigger(label: str) -> bool:
    """Tell whether a label is that of a channel that carries markers."""
    return bool(_TRIGGER.fullmatch(clean(label))) or is_photic(label)


def mirror_pairs(channels: Sequence[str]) -> list[tuple[str, str]]:
    """Return the (left, right) pairs among these channels."""
    pairs = []
    for left in channels:
        site = _ELECTRODE.fullmatch(channel_name(left))
        if site and (number := site[2].removesuffix("h")).isdigit() and int(number) % 2:
            opposite = f"{site[1]}{int(number) + 1}{site[2].removeprefix(number)}"
            pairs += [(left, right) for right in channels if same_channel(right, opposite)]
    return pairs


def renamed(labels: Sequence[str], rename: Mapping[str, str]) -> dict[int, str]:
    """Return the new names by position. A key is a label, a name, or a position such as #3."""
    names = {}
    for old, new in rename.items():
        exact = [k for k, label in enumerate(labels) if old in (clean(label), f"#{k + 1}")]
        for k in exact or [k for k, label in enumerate(labels) if same_channel(label, old)]:
            names[k] = new
    return names


def names_of(labels: Sequence[str], rename: Mapping[str, str]) -> list[str]:
    """Return the name of each channel, once it is renamed."""
    new = renamed(labels, rename)
    return [channel_name(new.get(k, label)) for k, label in enumerate(labels)]


def fitting(wanted: str, labels: Sequence[str], rename: Mapping[str, str]) -> list[int]:
    """Return the positions of the channels that a name could mean."""
    new = renamed(labels, rename)
    if chosen := [k for k, name in new.items() if same_channel(name, wanted)]:
        return chosen
    fits = [k for k, label in enumerate(labels) if k not in new and same_channel(label, wanted)]
    if parse(wanted)[1]:  # a name with its reference asks for that very derivation
        return [k for k in fits if parse(labels[k]) == parse(wanted)]
    return fits


def find_channel(wanted: str, labels: Sequence[str], rename: Mapping[str, str]) -> int:
    """Return the position of the one channel that a name means."""
    fits = fitting(wanted, labels, rename)
    if len(fits) > 1:
        both = " and ".join(f"'{labels[k]}' (#{k + 1})" for k in fits)
        raise InputError(
            f"channel {wanted} could be {both}. "
            f"Choose one with `rename: {{'#{fits[0] + 1}': {wanted}}}`."
        )
    if not fits:
        names = [channel_name(label) for label in labels]
        raise MissingDataError(
            f"there is no channel {wanted}.{did_you_mean(wanted, names)} The file has "
            f"{', '.join(names)}. Change `channels`, or say which it is with `rename`.",
            [wanted],
        )
    return fits[0]


def shown_channel(channels: Iterable[str]) -> str:
    """Return the channel to show where there is room for one: Oz, one near it, or the first."""
    names = list(channels)
    near = ("oz", "occipital", "poz", "o1", "o2")
    return next((name for site in near for name in names if name.casefold() == site), names[0])


def singled_out(channels: Iterable[str], derived: Container[str]) -> list[str]:
    """Return all of a few channels; of many, the one that is shown and the derived ones."""
    names = list(dict.fromkeys(channels))
    made = [name for name in names if name in derived]
    if len(names) - len(made) <= FEW:
        return names
    return list(dict.fromkeys([shown_channel(names), *made]))[:FEW]
