"""Frequency tagging of recordings with no response, and apparent latency where it is known."""

import numpy as np
from signals import signal

from evokelet.analyses.tagging.compute import score_condition
from evokelet.analyses.tagging.latency import apparent_latency
from evokelet.analyses.tagging.noise import across_channels, p_of_one
from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.sums import Response, summed
from evokelet.core.conditions import Averaging, Condition
from evokelet.preprocess.epoching import make_trials


def scored(recording, condition, others=(), reject_uv=200.0, **settings):
    """Return what is measured of a condition, and its warnings by check."""
    conditions = {"it": condition} | {str(k): other for k, other in enumerate(others)}
    trials, _ = make_trials(
        recording, conditions, Averaging(reject_uv=reject_uv, skip_missing=True)
    )
    found, checks = score_condition(trials, "it", Tagging(**settings))
    return found, {f.code: f.warning for f in checks if f.warning}


def response_of(found, tag_hz, subject, condition="it"):
    """Return a tag's harmonics, of which the first channel alone has a say in the choice."""
    own = [k for k, term in enumerate(found.terms) if term.tag_hz == tag_hz]
    power, counts = found.level
    names, harmonics = list(map(str, range(len(power)))), [found.terms[k].harmonic for k in own]
    arrays = found.around[:, own], power[:, own], counts[own]
    return Response(subject, condition, names, [0], harmonics, [], *arrays)


def calls(people, sfreq, tags_hz, train_s, trains=1, segments=None):
    """Take each person's channels × samples, and return by test which cases it calls a response."""
    markers = {"go": 0.25 + (train_s + 0.5) * np.arange(trains)}
    condition = Condition(marker=("go",), tags_hz=tags_hz, train_s=train_s)
    found = [
        scored(signal(x, markers, sfreq, segments, breaks=[0]), condition, reject_uv=None)[0]
        for x in people
    ]
    responses = [response_of(one, min(tags_hz), str(k)) for k, one in enumerate(found)]
    sums = summed(responses, [], Tagging())[1]
    p = {
        "harmonic": np.ravel([one.p for one in found]),
        "fundamental": np.ravel([one.p[:, [t.harmonic == 1 for t in one.terms]] for one in found]),
        "any channel": np.ravel([across_channels(one.p).min(axis=0) for one in found]),
        "sum": np.array([row["p"] for row in sums]),
        "sum on any channel": np.reshape([r["p_adjusted"] for r in sums], (len(found), -1)).min(1),
    }
    z = np.ravel([one.scores.z for one in found])
    return {test: own[np.isfinite(own)] < 0.05 for test, own in p.items()} | {"z": z > 1.64}


def latencies(sizes, count, seed=0, latency_ms=130):
    """Return the errors and standard errors at 9.25–14.75 Hz, in noise of mean amplitude 1."""
    rng, hz, bins = np.random.default_rng(seed), 9.25 + np.arange(12) / 2, np.full(12, 4)
    rows = []
    for _ in range(count):
        noise = rng.normal(0, np.sqrt(2 / np.pi), (5, 12, 2)) @ [1, 1j]
        z = noise[0] + sizes * np.exp(-2j * np.pi * hz * latency_ms / 1000)
        around = np.abs(noise[1:])
        p = p_of_one(np.abs(z), np.mean(around**2, axis=0), bins)
        row = apparent_latency(hz, np.angle(z, deg=True), p, np.abs(z) / around.mean(axis=0), 250)
        rows.append((row["latency_ms"] - latency_ms, row.get("latency_se_ms", np.nan)))
    return np.array(rows).T
