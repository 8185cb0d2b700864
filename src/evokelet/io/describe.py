"""What a recording holds, as ingest sees it."""

from pathlib import Path
from typing import Any

import numpy as np

from evokelet.core.arrays import Bools, Floats
from evokelet.core.events.runs import find_runs
from evokelet.core.labels import channel_name
from evokelet.io.channels.units import check_unit
from evokelet.io.events.spans import segments_of
from evokelet.io.opening import main_rate, open_recording, reading_file
from evokelet.io.quality import unit_doubt
from evokelet.io.read import markers_within, stated_factor, to_microvolts, voltage_channels
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Source

_PROBED_VALUES = 2**22


def describe(path: Path, reading: ReaderOptions, events: Path | None = None) -> dict[str, Any]:
    """Return a recording's rate, length, channels, markers and oddities, ready for JSON."""
    with reading_file(path):
        source = open_recording(path, reading, events)
        sfreq_hz = main_rate(source)
        samples = next(c.samples for c in source.channels if c.sfreq_hz == sfreq_hz)
        signals = voltage_channels(source, reading.unit)
        factors = to_microvolts(source, signals, reading.unit)
        probed = source.read(signals, 0, min(samples, _PROBED_VALUES // len(source.channels)))
        deviations, empty = _scan(source, reading.unit, signals)
        doubt = None if reading.unit else unit_doubt(probed * factors[:, None], sfreq_hz)
        segments = segments_of(source, signals[0], [], empty)
    markers = markers_within(source.events, sfreq_hz, samples, source.notes)
    aliases = markers_within(source.aliases, sfreq_hz, samples, [])

    def facts(at: Floats) -> dict[str, Any]:
        runs = [run for run in find_runs(at, segments) if run.stimuli.size > 3]
        return {
            "count": int(at.size),
            "first_s": round(float(at[0]) / sfreq_hz, 6),
            "runs": [
                {"rate_hz": round(run.rate_hz(sfreq_hz), 3), "count": int(run.stimuli.size)}
                for run in runs
            ],
        }

    return {
        "file": str(path),
        "sfreq_hz": sfreq_hz,
        "samples": samples,
        "form": source.form,
        "segments": [list(segment) for segment in segments],
        "channels": [
            {
                "label": channel.label,
                "name": channel_name(channel.label),
                "sd_uv": deviations.get(k),
                "sfreq_hz": channel.sfreq_hz,
                "role": "signal" if k in signals else channel.role or "other",
                "bad": channel.bad,
                "bad_spans_s": [list(span) for span in source.channel_bad_spans_s.get(k, [])],
            }
            for k, channel in enumerate(source.channels)
        ],
        "markers": {label: facts(at) for label, at in markers.items()},
        "aliases": {
            label: facts(at) | {"of": [x for x in markers if np.isin(at, markers[x]).any()]}
            for label, at in aliases.items()
            if label not in markers
        },
        "unit_doubt": doubt,
        "notes": list(dict.fromkeys(source.notes)),
    }


def _scan(source: Source, unit: str | None, signals: list[int]) -> tuple[dict[int, float], Bools]:
    """Return each voltage channel's SD in µV, and the samples at which no signal has a value."""
    factors = {
        k: factor
        for k, c in enumerate(source.channels)
        if c.role != "trigger" and (c.role != "other" or c.unit)
        if (factor := check_unit(unit) if unit else stated_factor(c))
    }
    found, empty = {}, np.zeros(source.channels[signals[0]].samples, bool)
    for sfreq_hz in {source.channels[k].sfreq_hz for k in factors}:
        positions = [k for k in factors if source.channels[k].sfreq_hz == sfreq_hz]
        level = np.nan_to_num(source.read(positions, 0, 1))
        moments = np.zeros((3, len(positions)))
        rows = np.isin(positions, signals)
        for columns, block in source.blocks(positions):
            if rows.any():
                empty[columns] = ~np.isfinite(block[rows]).any(axis=0)
            x = block - level
            moments += [np.isfinite(x).sum(axis=1), np.nansum(x, axis=1), np.nansum(x * x, axis=1)]
        _, mean, square = moments / np.maximum(moments[0], 1)
        for k, variance in zip(positions, square - mean**2, strict=True):
            found[k] = float(np.sqrt(max(variance, 0)) * factors[k])
    return found, empty
