"""Reading a recording's channels in µV, with its markers and gapless segments."""

import warnings
from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.core.events.markers import Event, by_label
from evokelet.core.labels import find_channel, names_of
from evokelet.io.channels.units import NO_UNIT, check_unit, is_density, microvolts_in
from evokelet.io.events.spans import segments_of
from evokelet.io.opening import main_rate, open_recording, reading_file
from evokelet.io.quality import unit_doubt
from evokelet.io.recording import Recording
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Source


def read_recording(
    path: str | PathLike[str],
    *,
    channels: Sequence[str] | None = None,
    events: str | PathLike[str] | None = None,
    unit: str | None = None,
    sfreq_hz: float | None = None,
    channel_names: Sequence[str] = (),
    marker_channel: str | None = None,
    stream: str | None = None,
    encoding: str | None = None,
    trigger_mask: int | None = None,
    marker_gap_ms: float | None = None,
) -> Recording:
    """Read a recording in any supported format. The file is never written to.

    Parameters
    ----------
    path
        The recording; for BrainVision and EEGLAB, its header.
    channels
        Names such as ``Oz``. By default, every voltage channel at the main sampling rate.
    events
        A separate marker file.
    unit, sfreq_hz, channel_names, marker_channel, stream, encoding, trigger_mask, marker_gap_ms
        As the `reading` settings of a study.

    Raises
    ------
    InputError
        With the file, the cause and the remedy. Amplitudes that are implausible for EEG, in a
        file whose `unit` was not given, cause a warning.
    """
    file = Path(path)
    reading = ReaderOptions(
        unit=unit,
        sfreq_hz=sfreq_hz,
        channel_names=tuple(channel_names),
        marker_channel=marker_channel,
        stream=stream,
        encoding=encoding,
        trigger_mask=trigger_mask,
        marker_gap_ms=marker_gap_ms,
    )
    with reading_file(file):
        source = open_recording(file, reading, Path(events) if events else None)
        if channels is None:
            positions = voltage_channels(source, unit)
        else:
            positions = [find_channel(name, source.labels, {}) for name in channels]
        recording = load(file, source, positions, unit, {})
    if not unit and (
        doubt := unit_doubt(recording.data_uv, recording.sfreq_hz, source.form == "averages")
    ):
        warnings.warn(f"{file}: {doubt}", stacklevel=2)
    return recording


def voltage_channels(source: Source, unit: str | None) -> list[int]:
    """Return the signals at the main rate that can be given in µV."""
    sfreq_hz = main_rate(source)
    signals = [
        k
        for k, c in enumerate(source.channels)
        if c.sfreq_hz == sfreq_hz
        if c.role in (None, "eeg") or c.is_eog or (c.role == "other" and c.unit)
    ]
    voltages = [k for k in signals if stated_factor(source.channels[k]) or unit]
    if not signals:
        raise InputError("it holds no EEG channel. Export the recording again.")
    return voltages or signals


def stated_factor(channel: Channel) -> float | None:
    """Return the µV in one stored unit. With no unit, it is µV until the amplitudes say not."""
    return 1.0 if channel.unit.casefold() in ("", "n/a") else microvolts_in(channel.unit)


def to_microvolts(source: Source, positions: Sequence[int], unit: str | None) -> Floats:
    """Return the factor that takes each of these channels to µV."""
    chosen = [source.channels[k] for k in positions]
    densities = [channel for channel in chosen if is_density(channel.unit)]
    if unit:
        if densities:
            source.notes.append(
                f"It holds current source densities (CSD), in {densities[0].unit}. They were read "
                f"as {unit}, as `unit` asks, so amplitudes that are given in µV are no voltages."
            )
        return np.full(len(positions), check_unit(unit))
    if densities:
        raise InputError(
            f"it holds current source densities (CSD, a surface Laplacian), in {densities[0].unit}"
            ", and evokelet measures voltages. Export the data from before the CSD transform."
        )
    for channel in chosen:
        if stated_factor(channel) is None:
            raise InputError(
                f"'{channel.label}' is in '{channel.unit}', which is no unit of voltage. "
                "Set `unit` to V, mV, uV or nV."
            )
    if not all(channel.unit for channel in chosen):
        source.notes.append(NO_UNIT)
    return np.array([stated_factor(channel) for channel in chosen], float)


def load(
    path: Path,
    source: Source,
    positions: Sequence[int],
    unit: str | None,
    rename: Mapping[str, str],
    to_replace: Collection[int] = (),
) -> Recording:
    """Read the chosen channels, which must share one rate. Those `to_replace` make no gaps."""
    chosen = [source.channels[k] for k in positions]
    if len({channel.sfreq_hz for channel in chosen}) > 1:
        rates = ", ".join(f"'{c.label}' {c.sfreq_hz:g} Hz" for c in chosen)
        raise InputError(f"the channels differ in rate: {rates}. Choose channels of one rate.")
    sfreq_hz, samples = chosen[0].sfreq_hz, chosen[0].samples
    data = source.whole(positions, to_microvolts(source, positions, unit))
    empty = np.zeros(samples, bool)
    for k, row in zip(positions, data, strict=True):
        if k in to_replace:
            row[~np.isfinite(row)] = 0
        empty |= ~np.isfinite(row)
    needed = [k for k in positions if k not in to_replace]
    segments = segments_of(source, positions[0], needed, empty)
    names = names_of(source.labels, rename)
    return Recording(
        path,
        sfreq_hz,
        tuple(channel.label for channel in chosen),
        tuple(names[k] for k in positions),
        data,
        markers_within(source.events, sfreq_hz, samples, source.notes),
        segments,
        tuple(dict.fromkeys(source.notes)),
    )


def markers_within(
    events: Sequence[Event], sfreq_hz: float, samples: int, notes: list[str]
) -> dict[str, Floats]:
    """Return the markers that lie within the recording, by label."""
    inside = [event for event in events if -0.5 <= event[1] * sfreq_hz <= samples + 0.5]
    if len(inside) < len(events):
        notes.append(f"{len(events) - len(inside)} markers lie outside the recording.")
    return by_label(inside, sfreq_hz)
