"""Which of a recording's channels are on the scalp, and where, whatever the cap's labels."""

import re
from collections.abc import Mapping, Sequence

from evokelet.errors import InputError, first_few
from evokelet.recordings import labels
from evokelet.recordings.montages import Position, read_montage, site_key
from evokelet.recordings.source import Channel

_ELSEWHERE = re.compile(
    r"e[omck]g|[hv]eo|exg|aux|bip|gsr|eda|resp|temp|plet|erg|acc|gyro|misc|ear|mast|"
    r"э[окм]г|^(dc|sao2|spo2|hr$|[lr]oc$|[lr]pa$)",
    re.IGNORECASE,
)
_EAR = re.compile(r"[AM][12]", re.IGNORECASE)
_LETTERED = re.compile(r"([A-H])(\d{1,2})")
_NUMBERED = re.compile(r"(E|EEG)?(?:ch|chan|channel)?[ _-]?(\d{1,3})", re.IGNORECASE)
_VERTEX = re.compile(r"v?ref|vertex( reference)?", re.IGNORECASE)
_BIOSEMI_BY_LAST_BANK = {"D": "biosemi128", "E": "biosemi160", "H": "biosemi256"}
_EGI_BY_COUNT = {
    32: "GSN-HydroCel-32",
    64: "GSN-HydroCel-65_1.0",
    128: "GSN-HydroCel-129",
    256: "GSN-HydroCel-257",
}


def on_scalp(
    channels: Sequence[Channel], rename: Mapping[str, str], montage: str | None
) -> dict[int, Position | None]:
    """Return the scalp channels by their index, each with its position.

    A position comes from the file, else from `montage`, else from the layout that BioSemi's or
    EGI's labels imply. It is None where only a 10–5 name tells it, or nothing does;
    `montages.by_name` places the former, at the cost of importing MNE.
    """
    stored = [labels.channel_name(channel.label) for channel in channels]
    new = labels.renamed([channel.label for channel in channels], rename)
    cap, layout = _cap(channels, stored)
    sites = read_montage(montage) if montage else {}
    if montage and is_lettered(stored) and re.fullmatch(r"(?i)biosemi(16|32|64)", montage):
        # These caps' 10–10 sites are wired to A1, A2, … in the montage's order.
        banks = (f"{bank}{k}" for bank in "ab" for k in range(1, 33))
        sites = sites | dict(zip(banks, sites.values(), strict=False))
    elif layout and not montage and not all(channels[k].position_m for k in cap):
        sites = read_montage(layout)
    found: dict[int, Position | None] = {}
    is_montage_used, vertex = False, vertex_channels(stored)
    for k, channel in enumerate(channels):
        name = labels.channel_name(new.get(k, channel.label))
        is_on_ear = is_ear(name) and (k in new or k not in cap)
        if channel.role in ("trigger", "other") or is_on_ear or is_elsewhere(name):
            continue
        keys = [stored[k], name] if k in cap else [name, stored[k]]
        keys += ["Cz"] * (k in vertex)
        site = next((sites[site_key(key)] for key in keys if site_key(key) in sites), None)
        is_montage_used |= site is not None
        if channel.position_m or site or k in cap or labels.is_scalp(name):
            found[k] = channel.position_m or site
    if montage and not is_montage_used:
        raise InputError(
            f"`montage` is '{montage}', which has none of its channels ({first_few(stored, 6)}). "
            "Name this cap's montage, or `rename` the channels."
        )
    return found


def is_elsewhere(name: str) -> bool:
    """Tell whether a name says that its channel is not on the scalp: eyes, heart, sensors."""
    return bool(_ELSEWHERE.search(name)) or labels.is_trigger(name)


def is_ear(name: str) -> bool:
    """Tell whether a name is that of an ear or a mastoid, on a cap with 10–10 names."""
    return bool(_EAR.fullmatch(name))


def is_lettered(names: Sequence[str]) -> bool:
    """Tell whether a cap is labelled as BioSemi's are, where A1 and C3 are not 10–10 sites."""
    banks = (site for name in names if (site := _LETTERED.fullmatch(name)))
    return sum(site[1] in "AB" and site[0] not in ("A1", "A2") for site in banks) >= 3


def vertex_channels(names: Sequence[str]) -> list[int]:
    """Return the channel of zeros that EGI stores for its reference at Cz, if it is there."""
    numbers = [int(name[1:]) for name in names if re.fullmatch(r"E\d+", name)]
    if len(numbers) < 16 or is_lettered(names):
        return []
    last = f"E{max(numbers)}" if max(numbers) - 1 in _EGI_BY_COUNT else None
    return [k for k, name in enumerate(names) if name == last or _VERTEX.fullmatch(name)][:1]


def _cap(channels: Sequence[Channel], names: Sequence[str]) -> tuple[set[int], str | None]:
    """Return the electrodes that are lettered or numbered, and MNE's montage for them if known."""
    if is_lettered(names):
        banks = {k: site[1] for k, name in enumerate(names) if (site := _LETTERED.fullmatch(name))}
        return set(banks), _BIOSEMI_BY_LAST_BANK.get(max(banks.values()))
    # `Ch7` may be anything, unless the file types it as EEG.
    numbered = {
        k: site
        for k, name in enumerate(names)
        if (site := _NUMBERED.fullmatch(name)) and (site[1] or channels[k].role == "eeg")
    }
    # Beside a 10–10 cap, E1 and E2 are the eye electrodes of a sleep recording.
    if len(numbered) <= max(2, sum(map(labels.is_scalp, names))):
        return set(), None
    last = max((int(site[2]) for site in numbered.values() if site[1] == "E"), default=0)
    return {*numbered, *vertex_channels(names)}, _EGI_BY_COUNT.get(last - last % 2)
