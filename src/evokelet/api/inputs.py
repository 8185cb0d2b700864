"""What a caller gives, as a source with one marker for each condition."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import mne
import numpy as np
from scipy.interpolate import make_interp_spline

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError, did_you_mean, first_few
from evokelet.core.events.markers import Event
from evokelet.io.events import spans
from evokelet.io.formats import mne_objects
from evokelet.io.source import Source

EventId = Mapping[str, int] | Sequence[int] | Sequence[str] | int | str | None
_DEGREE = 7


def as_source(given: Any, events: Any, event_id: EventId) -> tuple[Source, list[str]]:
    """Return the source and its conditions. MNE's objects are left as they are."""
    with mne.use_log_level("error"):
        if isinstance(given, mne.io.BaseRaw):
            source, names = _continuous(given, events, event_id)
        elif isinstance(given, mne.BaseEpochs):
            source, names = _epochs(given)
        else:
            source, names = _averages(given)
    if source.form != "continuous" and not (events is None and event_id is None):
        raise InputError(
            "`events` and `event_id` go with a Raw. To choose among epochs, give `epochs[name]`."
        )
    # No measure uses the positions, so a doubt about them would be of no concern.
    source.channels = [replace(channel, position_m=None) for channel in source.channels]
    return source, names


def _continuous(raw: Any, events: Any, event_id: EventId) -> tuple[Source, list[str]]:
    source = mne_objects.from_continuous(raw)
    source.notes.clear()  # a caller expects projectors to be applied
    spans.mark_joins(source)
    spans.drop_before_start(source)
    if events is None:
        return source, _annotated(source.events, event_id)
    rows = np.asarray(events)
    if rows.ndim != 2 or rows.shape[1] != 3 or rows.dtype.kind not in "iu" or not rows.size:
        raise InputError(
            "`events` must be MNE's array of integers, with a row of sample, previous code and "
            "code for each event, as `mne.find_events(raw)` gives it."
        )
    codes = _codes(np.unique(rows[:, 2]).tolist(), event_id)
    times_s = (rows[:, 0].astype(np.int64) - raw.first_samp) / raw.info["sfreq"]
    source.events = _named(codes, rows[:, 2], times_s)
    return source, list(codes)


def _annotated(annotations: Sequence[Event], event_id: EventId) -> list[str]:
    """Return the annotations that are asked for, or else all that mark no bad span or join."""
    held = sorted({label for label, _ in annotations})
    usual = [
        x for x in held if not x.casefold().startswith(("bad", "edge")) and not spans.is_join(x)
    ]
    if not (usual if event_id is None else held):
        raise InputError(
            "the Raw has no annotations of stimuli. Give `events`, such as `mne.find_events(raw)`."
        )
    names = usual if event_id is None else _items(event_id)
    for name in (name for name in names if name not in held):
        raise InputError(
            f"`event_id` has {name!r}, which is no annotation.{did_you_mean(str(name), held)} Name "
            f"some of {first_few(list(map(repr, held)), 12)}, or give `events` too."
        )
    return list(map(str, names))


def _codes(held: list[int], event_id: EventId) -> dict[str, Any]:
    """Return each condition's code, or the codes that it pools."""
    if isinstance(event_id, Mapping) and event_id:
        codes = {str(name): code for name, code in event_id.items()}
    else:
        codes = {str(code): code for code in (held if event_id is None else _items(event_id))}
    for code in (code for code in codes.values() if not np.isin(held, _items(code)).any()):
        raise InputError(
            f"`event_id` has the code {code!r}, which no event has. Choose among "
            f"{first_few(list(map(str, held)), 12)}."
        )
    return codes


def _items(event_id: Any) -> list[Any]:
    is_many = isinstance(event_id, Mapping | list | tuple | set | range | np.ndarray)
    if not (items := list(event_id) if is_many else [event_id]):
        raise InputError("`event_id` is empty. Leave it out to take every event.")
    return [x for k, x in enumerate(items) if x not in items[:k]]


def _named(codes: Mapping[str, Any], each: Any, times_s: Any) -> list[Event]:
    own = {name: times_s[np.isin(each, _items(code))] for name, code in codes.items()}
    return [(name, t) for name in codes for t in own[name].tolist()]


def _epochs(given: Any) -> tuple[Source, list[str]]:
    is_ready = given.preload and all(projector["active"] for projector in given.info["projs"])
    is_ready = is_ready and not _off_grid_s(given)
    epochs = given if is_ready else given.copy().load_data()
    if not len(epochs):
        raise InputError("all the epochs were dropped. See their `drop_log`.")
    epochs = epochs if is_ready else _on_grid(epochs.apply_proj())
    source = mne_objects.from_epochs(epochs, epochs.tmin)
    codes = {name: code for name, code in epochs.event_id.items() if code in epochs.events[:, 2]}
    source.events = _named(codes, epochs.events[:, 2], np.array(source.zeros_s))
    return source, list(codes)


def _averages(given: Any) -> tuple[Source, list[str]]:
    items = list(given) if isinstance(given, Sequence) else [given]
    if not (items and all(isinstance(item, mne.Evoked) for item in items)):
        raise InputError(
            f"MNE's Raw, Epochs or Evoked are needed, and this is {type(given).__name__}."
        )
    for key, words in (("ch_names", "channels"), ("bads", "bad channels"), ("sfreq", "rates")):
        if any(item.info[key] != items[0].info[key] for item in items):
            raise InputError(f"the averages differ in their {words}. Measure each on its own.")
    if any(item.kind != "average" for item in items):
        raise InputError("a standard error is no average. Give what `epochs.average()` returns.")
    names: list[str] = []
    for k, evoked in enumerate(items, 1):
        name = evoked.comment or "average"
        names.append(f"{name} #{k}" if name in names else name)
    copies = [_on_grid(item.copy().apply_proj()) for item in items]
    return mne_objects.from_averages(copies, names), names


def _off_grid_s(waves: Any) -> float:
    """Return the shift that puts a sample at 0 s, which `shift_time` or `decimate` can undo."""
    sfreq_hz = waves.info["sfreq"]
    step_s = float(round(waves.times[0] * sfreq_hz) / sfreq_hz - waves.times[0])
    return step_s if abs(step_s) * sfreq_hz >= 0.01 and waves.times.size > _DEGREE else 0.0


def _on_grid(waves: Any) -> Any:
    """Interpolate in place, so that a sample lies at 0 s."""
    if not (step_s := _off_grid_s(waves)):
        return waves
    times = waves.times.copy()

    def moved(x: Floats) -> Floats:
        spline = make_interp_spline(times, x, _DEGREE, axis=-1, check_finite=False)
        return np.asarray(spline(np.clip(times + step_s, times[0], times[-1])))

    return waves.apply_function(moved, "eeg").shift_time(step_s)
