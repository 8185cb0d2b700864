"""Two groups with a tagged response, which differ in noise, from the samples to the group tests."""

import numpy as np
import pandas as pd
from nulls.tagging import scored
from signals import eeg, harmonics_of, signal, tones

from evokelet.analyses.steady_state.statistics import summarize as steady_statistics
from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.statistics import summarize
from evokelet.analyses.tagging.sums import Response, summed
from evokelet.core.conditions import Condition
from evokelet.stats.design import Design
from evokelet.stats.effects import samples

SFREQ, SECONDS, PEOPLE, SPREAD = 64, 60, 15, 0.3
ODDBALL_UV = np.array([1.0, 0.8, 0.6, 0.4])
STREAM = Condition(marker=("go",), tags_hz=(6, 1.2), train_s=SECONDS + 0.5)
FLICKER_HZ, FLICKER_UV = 8, 1.5


def people(seed, rate_hz, sizes_uv, gain, noise, counts):
    """Return a recording with a channel for each person, and each person's group.

    Responses and noise both vary between people, log-normally, with a mean of 1.
    """
    rng, is_patient = np.random.default_rng([seed, 1]), np.repeat([False, True], counts)
    own, loud = rng.lognormal(-(SPREAD**2) / 2, SPREAD, (2, is_patient.size, 1))
    x = np.vstack([eeg(1, SECONDS + 4, [seed, 2, k], sfreq=SFREQ) for k in range(is_patient.size)])
    x *= loud * np.where(is_patient, noise, 1)[:, None]
    wave = tones(SECONDS + 4, rate_hz, sizes_uv, sfreq=SFREQ)
    x += own * np.where(is_patient, gain, 1)[:, None] * wave
    recording = signal(x, {"go": [2.0]}, SFREQ)
    names = np.where(is_patient, "patient", "control").tolist()
    return recording, dict(zip(recording.channels, names, strict=True))


def as_people(rows):
    frame = pd.DataFrame(rows)
    return frame.assign(subject=frame["channel"], channel="Oz", condition="it")


def tagged(seed, size=1.0, gain=1.0, noise=2.0, counts=(PEOPLE, PEOPLE)):
    """Return `compared` for an oddball stream, with the harmonics chosen from the data."""
    recording, groups = people(seed, 1.2, size * ODDBALL_UV, gain, noise, counts)
    found, _ = scored(recording, STREAM, reject_uv=None, max_hz=15)
    own = [k for k, term in enumerate(found.terms) if term.tag_hz == 1.2]
    harmonics, (power, bins) = [found.terms[k].harmonic for k in own], found.level
    arrays = zip(groups, found.around[:, None, own], power[:, None, own], strict=True)
    responses = [
        Response(s, "it", ["Oz"], [0], harmonics, [], a, p, bins[own]) for s, a, p in arrays
    ]
    sums = pd.DataFrame(summed(responses, [], Tagging())[1]).assign(tag_hz=1.2)
    terms = as_people(found.rows(recording.channels)).query("tag_hz == 1.2")
    return compared(summarize, {"tagging": terms, "tag_sums": sums}, groups, "tag_sums")


def steady(seed, size=1.0, gain=1.0, noise=2.0, counts=(PEOPLE, PEOPLE)):
    """Return `compared` for the fundamental of a flicker, at the foot of the alpha peak."""
    recording, groups = people(seed, FLICKER_HZ, [size * FLICKER_UV], gain, noise, counts)
    condition = Condition(marker=("go",), rate_hz=FLICKER_HZ, train_s=SECONDS + 0.5)
    rows = harmonics_of(recording, condition, reject_uv=None, harmonics=1).rows
    return compared(steady_statistics, {"steady_state": as_people(rows)}, groups, "steady_state")


def compared(statistics_of, tables, groups, table):
    """Return by measure the group effect's row, with the rank test's p, and the unmatched p."""
    design = Design(groups, (), {"group": groups}, bases={"it": "it"})
    made, found = statistics_of(tables, design), {}
    ranks = {r["measure"]: r for r in made.tests if r["family"].endswith("between groups")}
    for measure in (one for one in made.measures if one.source == table):
        plain = type(measure)(measure.table, measure.value, measure.cells, table)
        (row,), (old,) = (list(next(samples(m, design)).effects()) for m in (measure, plain))
        found[measure.value] = row | {"p_rank": ranks[measure.value]["p"], "p_plain": old["p"]}
    return found | {"complex": {"p": ranks["complex amplitude"]["p"]}}
