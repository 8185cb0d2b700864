"""What a recording holds, as ingest sees it."""

from pathlib import Path
from typing import Any

import numpy as np

from evokelet.recordings.labels import channel_name
from evokelet.recordings.opening import main_rate, open_recording, reading_file
from evokelet.recordings.quality import unit_doubt
from evokelet.recordings.read import (
    markers_within,
    segments_between,
    stated_factor,
    to_microvolts,
    voltage_channels,
)
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Source
from evokelet.recordings.trains import find_runs
from evokelet.recordings.units import check_unit

_GLANCE_VALUES = 2**22


def describe(path: Path, reading: Reading, events: Path | None = None) -> dict[str, Any]:
    """Return a recording's rate, length, channels, markers and oddities, ready for JSON."""
    with reading_file(path):
        source = open_recording(path, reading, events)
        sfreq_hz = main_rate(source)
        samples = next(c.samples for c in source.channels if c.sfreq_hz == sfreq_hz)
        signals = voltage_channels(source, reading.unit)
        factors = to_microvolts(source, signals, reading.unit)
        glance = source.read(signals, 0, min(samples, _GLANCE_VALUES // len(source.channels)))
        deviations = _deviations(source, reading.unit)
    doubt = None if reading.unit else unit_doubt(glance * factors[:, None], sfreq_hz)
    markers = markers_within(source.events, sfreq_hz, samples, source.notes)
    holes = [(round(start * sfreq_hz), round(stop * sfreq_hz)) for start, stop in source.holes_s]
    segments = segments_between(holes, samples)
    return {
        "file": str(path),
        "sfreq_hz": sfreq_hz,
        "samples": samples,
        "segments": [list(segment) for segment in segments],
        "channels": [
            {
                "label": channel.label,
                "name": channel_name(channel.label),
                "sd_uv": deviations.get(k),
                "sfreq_hz": channel.sfreq_hz,
                "role": "signal" if k in signals else channel.role or "other",
                "bad": channel.bad,
            }
            for k, channel in enumerate(source.channels)
        ],
        "markers": {
            label: {
                "count": int(at.size),
                "first_s": round(float(at[0]) / sfreq_hz, 6),
                "runs": [
                    {"rate_hz": round(run.rate_hz(sfreq_hz), 3), "count": int(run.flashes.size)}
                    for run in find_runs(at, segments)
                    if run.flashes.size > 3
                ],
            }
            for label, at in markers.items()
        },
        "unit_doubt": doubt,
        "notes": list(dict.fromkeys(source.notes)),
    }


def _deviations(source: Source, unit: str | None) -> dict[int, float]:
    """Return the SD in µV of each voltage channel, without holding the recording."""
    factors = {
        k: factor
        for k, c in enumerate(source.channels)
        if c.role != "trigger" and (c.role != "other" or c.unit)
        if (factor := check_unit(unit) if unit else stated_factor(c))
    }
    found = {}
    for sfreq_hz in {source.channels[k].sfreq_hz for k in factors}:
        positions = [k for k in factors if source.channels[k].sfreq_hz == sfreq_hz]
        level = np.nan_to_num(source.read(positions, 0, 1))
        moments = np.zeros((3, len(positions)))
        for _, block in source.blocks(positions):
            x = block - level
            moments += [np.isfinite(x).sum(axis=1), np.nansum(x, axis=1), np.nansum(x * x, axis=1)]
        _, mean, square = moments / np.maximum(moments[0], 1)
        for k, variance in zip(positions, square - mean**2, strict=True):
            found[k] = float(np.sqrt(max(variance, 0)) * factors[k])
    return found
