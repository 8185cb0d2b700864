"""Measure one subject's peaks and steady-state harmonics."""

import math
from collections import defaultdict
from dataclasses import asdict
from typing import Any

import numpy as np

from evokelet.arrays import Floats, Ints, Row
from evokelet.evoked import epochs, steady
from evokelet.evoked.peaks import bootstrap_means, measure_peaks
from evokelet.evoked.settings import Averaging, Condition, Measures
from evokelet.fourier import band_mask, band_pass
from evokelet.parts import write_part
from evokelet.recordings.labels import mirror_pairs
from evokelet.recordings.quality import Finding
from evokelet.seeds import stream
from evokelet.stored import Averages, Pooled

BASELINE_S = 0.05
BLOCKS = 10
DRIFT_HZ = 0.5
"""Slow drift is the same in every segment, so left in it would pass for a locked response."""

SPECTRUM_TOP_HZ = 100.0


def main(
    inputs: Any,
    outputs: Any,
    measures: Measures,
    conditions: dict[str, Condition],
    averaging: Averaging,
    template: str | None,
) -> None:
    """Measure each condition in the way that suits it."""
    job = _Job(Pooled(inputs.ingested), Averages(inputs.average), measures)
    for name, condition in conditions.items():
        if condition.is_transient:
            job.peaks(name)
        elif condition.is_steady:
            job.harmonics(name, conditions, averaging, template)
        if not condition.is_rest:
            job.reliability(name)
    write_part(outputs.part, job.tables, job.arrays)


class _Job:
    def __init__(self, pooled: Pooled, averages: Averages, settings: Measures) -> None:
        self.pooled, self.averages, self.settings = pooled, averages, settings
        self.sfreq_hz = pooled.sfreq_hz
        self.tables: dict[str, list[Row]] = defaultdict(list)
        self.arrays: dict[str, Any] = {}

    def filtered(self, k: int, starts: Ints, length: int, band_hz: tuple[float, float]) -> Floats:
        parts = epochs.surroundings(self.pooled.segments, starts, length, self.sfreq_hz)
        return epochs.filtered(self.pooled.data_uv[k], self.sfreq_hz, parts, band_hz)

    def reliability(self, name: str) -> None:
        halves = self.averages.halves(name)
        for k, place in self.averages.places(name):
            r = None
            if halves is not None:
                r = epochs.correlation(
                    *band_mask(halves[:, k], self.sfreq_hz, self.settings.band_hz)
                )
            self.tables["reliability"].append(place | {"split_half_r": r})

    def peaks(self, name: str) -> None:
        starts, mean = self.averages.starts(name), self.averages.mean(name)
        length, traces, found = mean.shape[1], [], {}
        blocks = epochs.independent_blocks(starts, length, BLOCKS) if starts.size else []
        # Only the part that the windows reach is resampled.
        last_ms = max(stop for _, stop in self.settings.windows.values())
        reach = min(length, math.ceil(last_ms / 1000 * self.sfreq_hz) + 2)
        for k, place in self.averages.places(name):
            if starts.size:
                x = self.filtered(k, starts, length, self.settings.band_hz)
                levels = dict(zip(starts, self._baselines(x, starts), strict=True))
                trace = epochs.mean_epoch(x, starts, length) - np.mean(list(levels.values()))
                means = [
                    epochs.mean_epoch(x, block, reach) - np.mean([levels[s] for s in block])
                    for block in blocks
                ]
            else:  # a deconvolved response has no epochs, and no time before its stimulus
                trace, means = band_pass(mean[k], self.sfreq_hz, self.settings.band_hz), []
                trace -= trace[: max(1, round(0.02 * self.sfreq_hz))].mean()
            rng = stream(self.settings.seed, *place.values())
            sizes = np.array([block.size for block in blocks], float)
            again = bootstrap_means(
                np.reshape(means, (-1, reach)), sizes, self.settings.bootstrap, rng
            )
            rows = measure_peaks(trace[:reach], again, self.sfreq_hz, self.settings.windows)
            found[place["channel"]] = rows
            self.tables["peaks"] += [place | row for row in rows]
            traces.append(trace)
        self.arrays[f"trace/{name}"] = np.array(traces, np.float32)
        for left, right in mirror_pairs(self.averages.channels):
            for one, other in zip(found[left], found[right], strict=True):
                self.tables["asymmetry"].append(
                    {
                        "subject": self.averages.subject,
                        "condition": name,
                        "left": left,
                        "right": right,
                    }
                    | {"component": one["component"]}
                    | {"latency_difference_ms": one["latency_ms"] - other["latency_ms"]}
                    | {"amplitude_difference_uv": one["amplitude_uv"] - other["amplitude_uv"]}
                )

    def _baselines(self, x: Floats, starts: Ints) -> list[float]:
        """Return the mean of the 50 ms before each epoch, or of as much of it as was recorded."""
        firsts = np.array([first for first, _ in self.pooled.segments])
        begins = firsts[np.searchsorted(firsts, starts, side="right") - 1]
        begins = np.maximum(begins, starts - round(BASELINE_S * self.sfreq_hz))
        return [
            float(x[begin : start + 1].mean()) for begin, start in zip(begins, starts, strict=True)
        ]

    def harmonics(
        self,
        name: str,
        conditions: dict[str, Condition],
        averaging: Averaging,
        template: str | None,
    ) -> None:
        pooled, sfreq_hz, rate_hz = self.pooled, self.sfreq_hz, conditions[name].rate_hz or 0.0
        trains, settle = pooled.all_trains(name, conditions), averaging.settle_s * sfreq_hz
        # Where the trains are too short for the segment, it shrinks to the longest that fits.
        room_s = max(train.end - train.flashes[0] - settle for train in trains) / sfreq_hz
        length = steady.segment_length(rate_hz, sfreq_hz, self.settings.segment_s)
        if not epochs.epoch_flashes(trains, length, settle).size:
            length = steady.segment_length(rate_hz, sfreq_hz, room_s - 1.5 / rate_hz)
        flashes = epochs.epoch_flashes(trains, length, settle, back_to_back=True)
        starts = np.round(flashes).astype(int)
        clean = epochs.are_clean(
            pooled.data_uv, sfreq_hz, pooled.segments, starts, length, averaging.reject_uv
        )
        if not clean.any():
            self._warn(name, "", "steady state", "No segment is clean, so nothing was measured.")
            return
        starts, late = starts[clean], (starts - flashes)[clean]
        orders = [h for h in range(1, self.settings.harmonics + 1) if h * rate_hz < sfreq_hz / 2]
        probes = [
            steady.probe_frequencies(
                h * rate_hz, rate_hz, sfreq_hz / length, self.settings.neighbours, sfreq_hz / 2
            )
            for h in orders
        ]
        channels = range(len(pooled.channels))
        copies = (self.filtered(k, starts, length, (DRIFT_HZ, math.inf)) for k in channels)
        segments = np.array([x[starts[:, None] + np.arange(length)] for x in copies], float)
        for h, hz in zip(orders, probes, strict=True):
            z = steady.fourier_components(segments, sfreq_hz, hz, late)
            for k, place in self.averages.places(name):
                start = place | {"harmonic": h, "frequency_hz": hz[0]}
                row = steady.harmonic_measures(z[k])
                self.tables["steady_state"].append(start | row)
                if h == 1 and steady.seems_unlocked(row):
                    self._warn(name, place["channel"], "phase locking", UNLOCKED)
                if row["p_snr"] < 0.001 and min(abs(hz[0] - line) for line in (50, 60)) < 0.5:
                    text = f"Harmonic {h} lies at {hz[0]:g} Hz, where mains noise passes for it."
                    self._warn(name, place["channel"], "mains harmonic", text)
                if template in self.averages.lengths_s:
                    vep = self.averages.mean(template)[k]
                    sum_of_veps = steady.predicted_components(vep, sfreq_hz, rate_hz, hz[:1])[0]
                    self.tables["superposition"].append(
                        start | steady.against(z[k, :, 0].mean(), sum_of_veps)
                    )
        hz = np.fft.rfftfreq(length, 1 / sfreq_hz)
        shown = hz <= max(SPECTRUM_TOP_HZ, 1.1 * orders[-1] * rate_hz)
        power = np.mean(np.abs(np.fft.rfft(segments)[..., shown]) ** 2, axis=1)
        self.arrays[f"spectrum/{name}"] = np.vstack([hz[shown], 2 * np.sqrt(power) / length])

    def _warn(self, name: str, channel: str, check: str, text: str) -> None:
        finding = Finding(check, None, "", text, channel)
        self.tables["findings"].append(
            {"subject": self.averages.subject, "condition": name, **asdict(finding)}
        )


UNLOCKED = (
    "There is a response, but the markers are not phase-locked to the flashes. The time-domain "
    "average is unreliable; use SNR."
)
