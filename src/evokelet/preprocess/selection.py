"""Every scalp channel of a file, for a study that cleans them or does not list them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from evokelet.core import labels
from evokelet.core.errors import InputError, MissingDataError, did_you_mean, first_few
from evokelet.core.quality import QualityCheck
from evokelet.io.opening import main_rate
from evokelet.io.read import stated_factor
from evokelet.io.recording import Roles
from evokelet.io.settings import Derivation
from evokelet.io.source import Source
from evokelet.preprocess import references

_EOG = re.compile(r"eog|^[hv]eo|^[lr]oc$|эог", re.IGNORECASE)


@dataclass(frozen=True)
class Selection:
    """The names of the channels to read, by index.

    `helpers` are read only to correct the others. The gaps in those `to_replace` cost nothing.
    """

    names: dict[int, str]
    roles: Roles = field(default_factory=Roles)
    checks: list[QualityCheck] = field(default_factory=list)
    helpers: Collection[int] = ()
    to_replace: Collection[int] = ()


def select(source: Source, sites: Collection[int], wanted: Derivation) -> Selection:
    """Choose the channels that are named, and those of the cap if it is wanted."""
    rename, keeps_bad = wanted.rename, bool(wanted.to_clean and wanted.to_clean.interpolates)
    named = {
        labels.find_channel(name, source.labels, rename): name
        for name in wanted.channels
        if not any(labels.same_channel(name, other) for other in wanted.excluded)
        or set(labels.fitting(name, source.labels, rename)) & set(sites)
    }
    if not (wanted.all_channels or wanted.to_clean):
        return Selection(named)
    cap = _cap_channels(source, sites, wanted)
    cap |= {k: name for k, name in named.items() if k in cap}
    excluded = {k for name in wanted.excluded for k in labels.fitting(name, source.labels, rename)}
    bad = {k: "marked in the file, or empty" for k in cap if source.channels[k].bad}
    bad |= {k: "`exclude`" for k in cap if k in excluded}
    checks = _unknown(source, wanted, cap.values())
    for k in [] if keeps_bad else [k for k in bad if k not in named]:
        name = cap.pop(k)
        if wanted.all_channels and k not in excluded:
            text = "It is marked as bad or holds no values, and was left out for this subject."
            checks.append(QualityCheck("left out", None, "", text, name))
    if not cap and (wanted.all_channels or not named):
        raise InputError(
            "no usable channel is known to be on the scalp. The file has "
            f"{first_few(source.labels, 8)}. List the `channels`, give the cap's `montage`, or "
            "name them with `rename`."
        )
    names = cap | named if wanted.all_channels else named | cap
    if not wanted.to_clean:
        return Selection(names, Roles(list(cap.values())), checks)

    is_average = list(wanted.reference) == ["average"]
    reference = [] if is_average else references.listed(source, wanted)
    eog = _eye_channels(source, wanted, excluded)
    helpers = {k: f"reference {n}" for n, k in enumerate(reference)} | eog
    helpers = {k: name for k, name in helpers.items() if k not in names}
    names |= helpers
    # The reference's own electrode may be in the file even if no new reference is asked for.
    _, zeros = references.restore_recorded(
        replace(source, channels=list(source.channels), notes=[]), wanted
    )
    roles = Roles(
        [names[k] for k in cap],
        [names[k] for k in eog],
        [names[k] for k in zeros if k in names],
        [names[k] for k in reference],
        is_average,
        {cap[k]: reason for k, reason in bad.items() if k in cap},
    )
    return Selection(names, roles, checks, set(helpers), set(bad) if keeps_bad else ())


def _cap_channels(source: Source, sites: Collection[int], wanted: Derivation) -> dict[int, str]:
    """Return the names of the scalp channels at the main rate, by their index.

    One that holds no values is marked as bad in the source, since it would make all a gap.
    """
    sfreq_hz, names = main_rate(source), labels.names_of(source.labels, wanted.rename)
    found = {k: names[k] for k in sites if source.channels[k].sfreq_hz == sfreq_hz}
    folded = [name.casefold() for name in found.values()]
    for name in dict.fromkeys(name for name in folded if folded.count(name) > 1):
        chosen = labels.find_channel(name, source.labels, wanted.rename)
        found = {k: own for k, own in found.items() if own.casefold() != name or k == chosen}
    for k in _empty(source, list(found)):
        source.channels[k] = replace(source.channels[k], bad=True)
    return found


def _eye_channels(source: Source, wanted: Derivation, excluded: set[int]) -> dict[int, str]:
    """Return the EOG channels that are named, or else those whose type or label says so."""
    if not wanted.to_clean or (given := wanted.to_clean.eye_channels) is None:
        return {}
    try:
        found = [labels.find_channel(name, source.labels, wanted.rename) for name in given]
    except MissingDataError as error:
        raise InputError(str(error).replace("`channels`", "`cleaning.eye_channels`")) from None
    sfreq_hz, names = main_rate(source), labels.names_of(source.labels, wanted.rename)
    found = found or [
        k
        for k, c in enumerate(source.channels)
        if c.is_eog or _EOG.search(names[k])
        if c.sfreq_hz == sfreq_hz and stated_factor(c) and not c.bad
    ]
    left_out = {*excluded, *_empty(source, found)}
    return {
        k: names[k] + f" #{k + 1}" * (names.count(names[k]) > 1) for k in found if k not in left_out
    }


def _unknown(source: Source, wanted: Derivation, cap: Collection[str]) -> list[QualityCheck]:
    """Warn of what `exclude` names in vain, which no check of the config could know."""
    text = "`exclude` names it, but the file has no such channel."
    return [
        QualityCheck("excluded", None, "", text + did_you_mean(name, cap), name)
        for name in wanted.excluded
        if not labels.fitting(name, source.labels, wanted.rename)
    ]


def _empty(source: Source, positions: list[int]) -> list[int]:
    """Return the channels that lack most of the values that others have, in a few short windows."""
    if not positions:
        return []
    samples = source.channels[positions[0]].samples
    starts = np.unique(np.linspace(0, samples - 1, 7).astype(int)[1:-1]).tolist()
    counts = np.sum([np.isfinite(source.read(positions, at, at + 1))[:, 0] for at in starts], 0)
    return [k for k, n in zip(positions, counts, strict=True) if n < max(counts.max() / 2, 1)]
