"""A new reference: which channels make it, its signal, and what speaks against it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from evokelet.core import labels
from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError, first_few
from evokelet.core.quality import QualityCheck
from evokelet.io.channels import scalp
from evokelet.io.events.spans import spans_of
from evokelet.io.opening import main_rate
from evokelet.io.quality import channel_checks
from evokelet.io.read import stated_factor, to_microvolts
from evokelet.io.recording import Recording
from evokelet.io.settings import Derivation
from evokelet.io.source import Channel, Source

FEW_FOR_AN_AVERAGE = 32
"""With fewer channels, one that is left out changes their average by over 3%."""

_BATCH_VALUES = 2**25
_UNSPECIFIC = re.compile(r"REF\w*|RF|R|G[12]", re.IGNORECASE)


@dataclass(frozen=True)
class NewReference:
    """What to subtract from every channel, its name, and the checks of its electrodes."""

    signal_uv: Floats
    words: str
    checks: list[QualityCheck]


def recorded_against(channel: Channel) -> str:
    """Return the reference that the file or the label gives a channel, or nothing."""
    return labels.channel_name(channel.reference) or labels.parse(channel.label)[1]


def stated_reference(channels: Sequence[Channel]) -> str:
    """Return the one reference that all these channels name, if it says more than `REF`."""
    names = {recorded_against(channel) for channel in channels}
    return name if len(names) == 1 and not _UNSPECIFIC.fullmatch(name := names.pop()) else ""


def restore_recorded(source: Source, wanted: Derivation) -> tuple[Derivation, set[int]]:
    """Give the electrode that the others were recorded against a channel, which is all zeros.

    Returns the settings with any name that this takes, and the channel if there is one.
    """
    sfreq_hz = main_rate(source)
    signals = [c for c in source.channels if c.sfreq_hz == sfreq_hz and c.role in (None, "eeg")]
    stated = stated_reference(
        [c for c in signals if labels.is_scalp(labels.channel_name(c.label))] or signals
    )
    is_site = labels.is_scalp(stated) or scalp.is_ear(stated)
    name = wanted.recorded_reference or (stated if is_site else "")
    if is_site and not labels.same_channel(name, stated):
        source.notes.append(f"`recorded_reference` is {name}, but the file says {stated}.")
    if name and (present := labels.fitting(name, source.labels, wanted.rename)):
        return wanted, set(present[:1])
    if vertex := scalp.vertex_channels(labels.names_of(source.labels, {})):
        rename = wanted.rename | ({f"#{vertex[0] + 1}": name} if name else {})
        return replace(wanted, rename=rename), set(vertex)
    if not name or not signals:
        return wanted, set()
    added, read = len(source.channels), source.read

    def read_with_zeros(positions: Sequence[int], start: int, stop: int) -> Floats:
        if added not in positions:
            return read(positions, start, stop)
        data, is_stored = np.zeros((len(positions), stop - start)), np.array(positions) != added
        if is_stored.any():
            data[is_stored] = read([k for k in positions if k != added], start, stop)
        return data

    source.channels.append(Channel(name, "µV", sfreq_hz, signals[0].samples, "eeg"))
    source.read = read_with_zeros
    return replace(wanted, rename=wanted.rename | {f"#{added + 1}": name}), {added}


def new_reference(
    path: Path,
    source: Source,
    wanted: Derivation,
    on_scalp: Collection[int],
    used: Sequence[int],
    zeros: Collection[int],
    unit: str | None,
) -> NewReference:
    """Return the mean of the reference channels. Their bad spans become the recording's."""
    names = labels.names_of(source.labels, wanted.rename)
    excluded = {k for n in wanted.excluded for k in labels.fitting(n, source.labels, wanted.rename)}
    is_average = list(wanted.reference) == ["average"]
    if is_average:
        members = [k for k in on_scalp if not source.channels[k].bad and k not in excluded]
        if len(members) < 2:
            raise InputError(
                "an average reference needs two or more channels that are known to be on the "
                "scalp. Give the cap's `montage`, name them with `rename`, or list the channels as "
                "`reference`."
            )
    else:
        members = listed(source, wanted)
    involved = [source.channels[k] for k in (*members, *used) if k not in zeros]
    if len({(recorded_against(c).casefold(), c.sfreq_hz) for c in involved}) > 1:
        raise InputError(
            f"{_by_reference(involved)} were not recorded against one reference at one rate, so "
            "they cannot be re-referenced. Remove `reference`, or leave out the odd channels."
        )

    sfreq_hz, samples = source.channels[used[0]].sfreq_hz, source.channels[used[0]].samples
    total, checks = np.zeros(samples), list[QualityCheck]()
    step = max(1, _BATCH_VALUES // samples)
    for batch in (members[start : start + step] for start in range(0, len(members), step)):
        data = source.whole(batch, to_microvolts(source, batch, unit))
        total += data.sum(axis=0, dtype=float)
        for k, row in zip(batch, data, strict=True):
            is_zero = k in zeros and not np.nan_to_num(row).any()
            if k in zeros and not is_zero and wanted.recorded_reference:
                text = "The file holds a signal here, so it was not recorded against this channel."
                checks.append(_doubt(f"{text} Check `recorded_reference`.", names[k]))
            if k not in used and not is_zero:
                name = (names[k],)
                one = Recording(path, sfreq_hz, name, name, row[None], {}, ((0, samples),))
                # All the sound electrodes would swamp the table.
                checks += [f for f in channel_checks(one) if f.warning or not is_average]
    for k in members:
        source.bad_spans_s += source.channel_bad_spans_s.get(k, [])
        if source.channels[k].bad and k not in used:
            text = "The recording marks this channel as bad."
            checks.append(QualityCheck("marked bad", None, "", text, names[k]))
        if k in excluded:
            checks.append(_doubt("`exclude` names this channel.", names[k]))
    advice = " It is part of the reference, so it reaches every channel."
    if not is_average:
        advice += " Consider another `reference`."
    checks = [replace(f, warning=f.warning + advice) if f.warning else f for f in checks]
    source.bad_spans_s += [(a / sfreq_hz, b / sfreq_hz) for a, b in spans_of(~np.isfinite(total))]

    words = " and ".join(names[k] for k in members)
    if len(members) == 1 and members[0] in used and not wanted.all_channels:
        text = "It is the reference, so nothing is left of it. Choose another `reference`."
        checks.append(_doubt(text, words))
    if is_average:
        words = f"average of {len(members)} channels"
        checks += _unknown_channels(source, names, {*on_scalp, *excluded}, sfreq_hz)
        # Signals that are against their average already lack nothing.
        is_open = not zeros and not stated_reference(involved) and np.nanstd(total) > 0.01
        if is_open and len(members) < FEW_FOR_AN_AVERAGE and not is_biosemi(path, source):
            text = f"The reference is the {words}. If the file leaves out a scalp electrode that"
            checks.append(_doubt(f"{text} it was recorded against, set `recorded_reference`."))
    return NewReference((total / len(members)).astype(np.float32), words, checks)


def _by_reference(channels: Sequence[Channel]) -> str:
    """Name a few channels of each reference and rate."""
    sets: dict[str, dict[str, None]] = {}
    for c in channels:
        kind = f"against {recorded_against(c) or 'no stated reference'}, {c.sfreq_hz:g} Hz"
        sets.setdefault(kind, {})[c.label] = None
    return " and ".join(f"{first_few(list(own), 3)} ({kind})" for kind, own in sets.items())


def is_biosemi(path: Path, source: Source) -> bool:
    """Tell whether a file is as BioSemi's amplifiers write it, with its signals against CMS."""
    return path.suffix.lower() == ".bdf" and any(
        re.fullmatch(r"(?i)status|exg\d", label) for label in source.labels
    )


def unreferenced(path: Path, source: Source, used: Sequence[int]) -> list[QualityCheck]:
    """Warn of signals that are no EEG until they are given a reference."""
    channels = [source.channels[k] for k in used]
    if not is_biosemi(path, source) or any(recorded_against(c) or "-" in c.label for c in channels):
        return []
    text = (
        "BioSemi stores signals against CMS, which lies near the visual cortex, and leaves their "
        "common noise in. Set `reference`; or, if this file has a reference, `recorded_reference`."
    )
    return [_doubt(text)]


def _doubt(text: str, channel: str = "") -> QualityCheck:
    return QualityCheck("reference", None, "", text, channel)


def listed(source: Source, wanted: Derivation) -> list[int]:
    """Return the channels of a reference that is not the average."""
    reference, rename = wanted.reference, wanted.rename
    if list(reference) == ["linked-ears"]:
        is_lettered = labels.is_lettered(labels.names_of(source.labels, {}))
        new = labels.renamed(source.labels, rename)

        def is_there(name: str) -> bool:
            fits = labels.fitting(name, source.labels, rename)
            return any(k in new or not is_lettered or name[0] == "M" for k in fits)

        fits = [pair for pair in (("A1", "A2"), ("M1", "M2")) if all(map(is_there, pair))]
        if not fits and is_lettered:
            raise InputError(
                "on this cap A1 and A2 are scalp electrodes, not the ears. List the two channels "
                "that were on the ears or mastoids, as in `reference: [EXG1, EXG2]`."
            )
        if not fits:
            raise InputError(
                "linked ears need the channels A1 and A2, or M1 and M2. List the two channels as "
                "`reference`, or name the one that the file leaves out as `recorded_reference`. "
                "Remove `reference` if the amplifier has linked them already."
            )
        reference = fits[0]
    return [labels.find_channel(name, source.labels, rename) for name in reference]


def _unknown_channels(
    source: Source, names: Sequence[str], known: Collection[int], sfreq_hz: float
) -> list[QualityCheck]:
    unknown = [
        name
        for k, (name, c) in enumerate(zip(names, source.channels, strict=True))
        if k not in known and c.role in (None, "eeg") and c.sfreq_hz == sfreq_hz and not c.bad
        if stated_factor(c) and not scalp.is_elsewhere(name) and not scalp.is_ear(name)
    ]
    text = (
        f"The average leaves out {first_few(unknown, 8)} ({len(unknown)} in all), which are not "
        "known to be on the scalp. If they are, give the cap's `montage`, or name them with "
        "`rename`. If not, name them in `exclude`."
    )
    return [_doubt(text)] if unknown else []
