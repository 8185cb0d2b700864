"""Whole studies as tables of peaks, through the product's statistics and findings."""

from itertools import product

import numpy as np
import pandas as pd

from evokelet.pipeline.catalog import TABLES
from evokelet.pipeline.steps.tests import on_frames
from evokelet.report.text.outcomes import findings
from evokelet.stats.design import Design
from evokelet.study.settings import Primary

VISIT_EYE = {"visit": ["pre", "post"], "eye": ["OD", "OS"]}
WAVES = {"N75": (75, -4), "P100": (102, 10), "N145": (145, -6)}
CHANNELS = ("O1", "Oz", "O2")
PRIMARY = Primary(channel="Oz", component="P100", measures=("latency_ms", "peak_to_peak_uv"))


def design(within, sizes, is_declared=True):
    """Return a design of controls and patients. If it is not declared, cells are conditions."""
    cells = {"/".join(["vep", *own]): own for own in product(*within.values())}
    names = np.repeat(["control", "patient"][: len(sizes)], sizes)
    groups = {f"S{k:02d}": str(name) for k, name in enumerate(names)}
    if not is_declared:
        return Design(groups, (), bases={cell: cell for cell in cells})
    levels = {factor: {c: own[k] for c, own in cells.items()} for k, factor in enumerate(within)}
    return Design(groups, (), {"group": groups}, levels, dict.fromkeys(cells, "vep"))


def peaks(rng, made, spread=1.0, absent=0.0, channels=CHANNELS, waves=WAVES):
    """Return peaks with no effect. Patients have `spread` times the SD, about the same means.

    A value has parts that belong to the person, the recording, the wave and the channel. Amplitudes
    are skewed, and a share of the recordings have no response.
    """
    index = pd.MultiIndex.from_product(
        [list(made.groups), list(made.bases), channels, list(waves)],
        names=["subject", "condition", "channel", "component"],
    )
    n, c, k, w = index.levshape
    shapes = [(n, 1, 1, 1), (n, c, 1, 1), (n, c, 1, w), (n, c, k, w)]
    scale = np.where(np.array(list(made.groups.values())) == "patient", spread, 1.0)

    def drawn():
        return sum(
            sd * rng.normal(size=s) for sd, s in zip((1, 0.5, 0.5, 0.5), shapes, strict=True)
        )

    ms, uv = np.array(list(waves.values()), float).T
    scale = scale[:, None, None, None]
    present = np.broadcast_to(rng.random(shapes[1]) >= absent, shapes[3])
    latency = ms + 4 * scale * drawn()
    gain = 1 + scale * (np.exp(0.15 * drawn() - 0.15**2 * 1.75 / 2) - 1)
    amplitude = uv * gain * present + 0.3 * rng.normal(size=shapes[3])
    columns = {
        "latency_ms": latency,
        "amplitude_uv": amplitude,
        "peak_to_peak_uv": np.abs(np.diff(amplitude, prepend=np.nan)),
        "mean_uv": 0.4 * amplitude + 0.5 * scale * drawn(),
        "area_latency_ms": latency + 2 * scale * drawn(),
        "p_peak": np.where(present, 0.001, 0.5),
        "present": present,
    }
    return pd.DataFrame({key: x.ravel() for key, x in columns.items()}, index).reset_index()


def statistics_of(frames, made, primary=None, has_waveforms=False):
    """Return the summary, the tests and the findings."""
    return on_frames(frames, ["peaks"], made, primary, has_waveforms, CHANNELS)


def headlines(made, cases, seed, **kind):
    """Return for each study its number of tests, and what its findings claim.

    `exploratory` is whether, beside a primary outcome, they name another measure as passing.
    """
    rng, found = np.random.default_rng(seed), []
    for _ in range(cases):
        _, tested, said = statistics_of({"peaks": peaks(rng, made, **kind)}, made, PRIMARY)
        planned = [text for text in said.first if text.startswith("Primary outcome")]
        assert planned
        row = {
            "tests": sum(one.is_tested for one in tested.outcomes),
            "primary": any(one.row["p_adjusted"] < 0.05 for one in said.quoted if one.is_tested),
            "exploratory": "`p_study`) leaves" in said.first[-1],
        }
        tested.correct(lambda outcome: False)
        found.append(row | {"no primary": bool(findings(tested, TABLES, False).first)})
    return pd.DataFrame(found)
