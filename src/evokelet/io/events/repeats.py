"""Stimuli that are marked more than once: in a burst, or in exported epochs that overlap."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.events.markers import Event, by_label
from evokelet.io.events.pulses import burst_gap_ms
from evokelet.io.events.spans import is_join
from evokelet.io.source import Source

_WINDOW = 16
_ALIKE = 0.01
"""Two copies of a signal differ by less than this share of its SD, after their own trends."""


def join_bursts(source: Source, gap_ms: float | None) -> None:
    """Drop each marker that follows its like within `gap_ms`; with none given, warn of bursts."""
    if gap_ms:
        source.events = _spaced(source.events, gap_ms / 1000)
        # The two edges of a toggling patch have been through the gap already, as pulses.
        changes = [alias for alias in source.aliases if alias[0].endswith("/change")]
        others = [alias for alias in source.aliases if not alias[0].endswith("/change")]
        source.aliases = _spaced(others, gap_ms / 1000) + changes
        return
    source.notes += [
        f"{text} If each burst is one stimulus, set `reading.marker_gap_ms` to {ms}."
        for text, ms in bursts(source)
    ]


def bursts(source: Source) -> Iterator[tuple[str, float]]:
    """Yield a sentence on each marker that comes in bursts, and a gap in ms that joins them."""
    joins_s = source.gaps_s
    for label, times_ms in by_label(source.events, 1000).items():
        if found := burst_gap_ms(times_ms / 1000, joins_s):
            text = (
                f"The {times_ms.size} markers '{label}' come in {found[0]} bursts, as from a "
                "pulsed display or a bouncing contact."
            )
            yield text, found[1]


def _spaced(events: list[Event], gap_s: float) -> list[Event]:
    last: dict[str, float] = {}
    kept = []
    for label, time_s in sorted(events, key=lambda event: event[1]):
        if time_s - last.get(label, -np.inf) >= gap_s - 1e-9:
            kept.append((label, time_s))
        last[label] = time_s
    return kept


def drop_overlaps(source: Source, sfreq_hz: float) -> None:
    """Keep one marker of a stimulus that several epochs hold, known by their shared samples."""
    signals = [
        k for k, c in enumerate(source.channels) if c.sfreq_hz == sfreq_hz and c.role != "trigger"
    ]
    cuts = {round(gap_s * sfreq_hz) for gap_s in source.gaps_s}
    samples = source.channels[signals[0]].samples if signals else 0
    lengths = np.diff(sorted(cuts | {0, samples}))
    if source.form == "averages" or lengths.size < 2 or np.ptp(lengths) or lengths[0] < 2 * _WINDOW:
        return
    length = int(lengths[0])
    markers = {
        label: np.unique(np.round(at[(at >= 0) & (at < samples - 0.5)]).astype(int))
        for label, at in by_label(source.events, sfreq_hz).items()
        if not is_join(label)
    }
    offsets = Counter(sorted(at % length for each in markers.values() for at in each.tolist()))
    if len(offsets) < 2:
        return
    zero = offsets.most_common(1)[0][0]
    if source.epoch_zero_s is not None:
        zero = round(source.epoch_zero_s * sfreq_hz)
    some = signals[:: max(len(signals) // 4, 1)][:4]
    epochs = np.nan_to_num(source.whole(some), posinf=0, neginf=0).reshape(len(some), -1, length)
    spare = {(label, at) for label in markers for at in _copies(epochs, markers[label], zero)}
    if not spare:
        return
    source.events = [e for e in source.events if (e[0], round(e[1] * sfreq_hz)) not in spare]
    emptied = {at for _, at in spare} - {round(time_s * sfreq_hz) for _, time_s in source.events}
    source.aliases = [e for e in source.aliases if round(e[1] * sfreq_hz) not in emptied]
    source.notes.append(
        f"Its epochs overlap, and {len(spare)} markers repeat those of another epoch. Each "
        "stimulus counts once."
    )


def _copies(epochs: Floats, at: Ints, zero: int) -> list[int]:
    """Return the markers that repeat a better placed one. None at an epoch's `zero` does."""
    from scipy.spatial import KDTree

    length = epochs.shape[2]
    epoch, offset = np.divmod(at, length)
    # The best copy is the epoch's own stimulus, or else that with a baseline and most time left.
    rank = np.where(offset >= zero, offset - zero, 2 * length - offset)
    spare = set()
    for reach in (np.arange(0, _WINDOW, 2), -np.arange(0, _WINDOW, 2)):
        fit = np.flatnonzero((offset + reach[-1] >= 0) & (offset + reach[-1] < length))
        if fit.size < 2:
            continue
        shapes = np.diff(epochs[:, epoch[fit, None], offset[fit, None] + reach].sum(axis=0))
        distances, nearest = KDTree(shapes).query(shapes, min(fit.size, 12))
        is_near = distances < 0.2 * np.linalg.norm(shapes, axis=1, keepdims=True)
        for i, j in zip(fit[np.nonzero(is_near)[0]], fit[nearest[is_near]], strict=True):
            if rank[j] < rank[i] and epoch[i] != epoch[j] and i not in spare:
                shift = int(offset[i] - offset[j])
                if _overlap(epochs[:, epoch[i]], epochs[:, epoch[j]], shift):
                    spare.add(i)
    return [int(at[i]) for i in spare]


def _overlap(one: Floats, other: Floats, shift: int) -> bool:
    """Tell whether `other` goes on as `one` does from sample `shift`, baselines apart."""
    if shift < 0:
        return _overlap(other, one, -shift)
    one, other = one[:, shift:].astype(float), other[:, : other.shape[1] - shift]
    line = np.linalg.qr(np.vander(np.arange(one.shape[1], dtype=float), 2))[0]
    signal, difference = (x - x @ line @ line.T for x in (one, one - other))
    return bool(difference.std() < _ALIKE * signal.std())
