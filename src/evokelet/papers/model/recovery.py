"""How well averaging recovers the template, in many more people than a study has.

A few subjects' result depends on the seed. These draws need no files, so they can be many.
"""

import math

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.epochs import correlation
from evokelet.core.seeds import stream
from evokelet.papers.model.settings import HALF_THE_VARIANCE
from evokelet.simulate.background import background
from evokelet.simulate.cohort import draw_subject
from evokelet.simulate.settings import Simulate
from evokelet.simulate.template import END_MS

PEOPLE = 200
COUNTS = (1, 50, 100, 150, 200)


def recovery(cohort: Simulate, period_s: float) -> tuple[list[Row], list[Row]]:
    """Return a row for each number of epochs, and the same for the background alone."""
    top_hz = max((rhythm.band_hz[1] for rhythm in cohort.rhythms.values()), default=0)
    sfreq_hz = min(cohort.sfreq_hz, max(200, math.ceil(4 * top_hz)))
    period = round(period_s * sfreq_hz)
    times_s = np.arange(min(period, round(END_MS / 1000 * sfreq_hz))) / sfreq_hz
    counts, found = np.array(COUNTS), []
    for k in range(PEOPLE):
        person = draw_subject(cohort, f"draw {k}", "", ["any"])
        template = person.gains[0] * person.knots.curve()(times_s)
        # The background repeats over its length, so the epochs must not fill it.
        rng, samples = stream(cohort.seed, person.name), 2 * COUNTS[-1] * period
        noise = background(1, samples, sfreq_hz, person.rhythms, 0.0, rng).reshape(-1, period)
        means = noise[:, : times_s.size].cumsum(axis=0)[counts - 1] / counts[:, None]
        found.append(
            [[correlation(x + gain * template, template) for x in means] for gain in (1, 0)]
        )
    with_response, without = np.nan_to_num(found).transpose(1, 2, 0)
    return _rows(with_response), _rows(without)


def _rows(r: Floats) -> list[Row]:
    return [
        {"epochs": count, "people": some.size, "share": np.mean(some > HALF_THE_VARIANCE)}
        | dict(
            zip(("low_r", "median_r", "high_r"), np.quantile(some, [0.1, 0.5, 0.9]), strict=True)
        )
        for count, some in zip(COUNTS, r, strict=True)
    ]
