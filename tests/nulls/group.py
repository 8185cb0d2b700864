"""True nulls for the group tests and the entropy's sham test. Each function returns p-values."""

from functools import cache

import numpy as np

from evokelet import read_recording
from evokelet.papers.clusters.clustering import p_one_group
from evokelet.papers.entropy import reaction
from evokelet.signal import entropy
from evokelet.stats import rank_tests

CHANNELS = 6
KINDS = ("skewed", "counts")
WINDOW = reaction.Window(2, 2, 1)
MINUTE = 9600
TRIAL = 656
"""Samples from one stimulus to the next: 4.1 s, as in eegmmidb."""


def cohort(rng, n, kind, channels=CHANNELS, shared=0.7):
    """Return subjects × channels: log-normal values that correlate, or Poisson counts of them."""
    own, common = rng.normal(size=(n, channels)), rng.normal(size=(n, 1))
    values = np.exp(0.7 * (np.sqrt(1 - shared) * own + np.sqrt(shared) * common))
    return rng.poisson(2 * values).astype(float) if kind == "counts" else values


RANK_TESTS = {
    "Wilcoxon": lambda x, _: rank_tests.wilcoxon(x[:, 0], x[:, 1]),
    "Mann–Whitney": lambda x, _: rank_tests.mann_whitney(*np.array_split(x[:, 0], 2)),
    "Kruskal–Wallis, channels that correlate": lambda x, _: rank_tests.kruskal(list(x.T)),
    "Kruskal–Wallis, channels that do not": lambda _, y: rank_tests.kruskal(list(y.T)),
    "Friedman": lambda x, _: rank_tests.friedman(x),
    "Spearman": lambda x, y: rank_tests.spearman(x[:, 0], y[:, 0]),
}


def rank_test(name, n, kind, cases, seed):
    rng, test = np.random.default_rng(seed), RANK_TESTS[name]
    rows = (test(cohort(rng, n, kind), cohort(rng, n, kind, shared=0)) for _ in range(cases))
    return np.array([row["p"] for row in rows])


def clusters(n, kind, cases, seed, resamples=39):
    """One group with 12 features. Kind `outlier` is Gaussian, with one subject 8 SD away."""
    rng, found = np.random.default_rng(seed), []
    for _ in range(cases):
        features = cohort(rng, n, kind, 12, shared=0.9)
        if kind == "outlier":
            features = np.log(cohort(rng, n, kind, 12, shared=0.3)) / 0.7
            features[0] += 8
        found.append(p_one_group(features, resamples, rng))
    return np.array(found)


def noise(rng, alpha):
    """Return a minute of 1/f noise, with a 10 Hz peak of `alpha` times the power under it."""
    hz = np.fft.rfftfreq(MINUTE, 1 / entropy.SFREQ_HZ).clip(0.5)
    power = (1 + alpha * np.exp(-(((hz - 10) / 0.7) ** 2) / 2)) / hz
    return np.fft.irfft(np.fft.rfft(rng.normal(size=MINUTE)) * np.sqrt(power))


def _sham_ps(task, rest, form, trials, rng, shams=99):
    """Return p_we and p_rwe for stimuli that did nothing; `task` and `rest` are energy shares."""
    offsets, times_ms = WINDOW.offsets(form), WINDOW.times_ms(form)
    background = reaction.mean_ignoring_gaps(rest[entropy.WINDOW // 2 :: entropy.WINDOW])
    first = rng.choice(reaction.sham_spots([(0, len(task) - (trials - 1) * TRIAL)], offsets))
    at = first + TRIAL * np.arange(trials)[:, None] + offsets
    sets = rng.choice(reaction.sham_spots([(0, len(rest))], offsets), (shams, trials))
    found = []
    for name, curves in reaction.upward_curves(task[at], background).items():
        means = reaction.sham_means(reaction.upward_curves(rest, background)[name], sets, offsets)
        row = reaction.sham_test(name, curves, means, times_ms, WINDOW.search_s, rng)
        found.append(row[f"p_{name}"])
    return found


def shams_in_noise(form, trials, cases, seed):
    """Return cases × (p_we, p_rwe). The task has a quarter of the alpha power of rest."""
    rng, found = np.random.default_rng(seed), []
    for _ in range(cases):
        task, rest = (reaction.spectra_at_each_sample(noise(rng, a), form) for a in (5, 20))
        found.append(_sham_ps(task, rest, form, trials, rng))
    return np.array(found)


@cache
def _real_rest(folder, form):
    """Return the shares with eyes open and closed, for five channels of each who has both."""
    pairs = []
    for closed in sorted(folder.glob("eegmmidb/*/*R02.edf")):
        both = closed.with_name(closed.name.replace("R02", "R01")), closed
        runs = [read_recording(path).data_uv.astype(float) for path in both]
        for k in np.linspace(0, len(runs[0]) - 1, 5).astype(int):
            pairs.append([reaction.spectra_at_each_sample(x[k, :MINUTE], form) for x in runs])
    return pairs


def shams_in_real_rest(folder, form, trials, cases, seed):
    """Return cases × (p_we, p_rwe). Eyes open stands for the task, or else eyes closed does."""
    rng, pairs = np.random.default_rng(seed), _real_rest(folder, form)
    chosen = (pairs[case // 2 % len(pairs)][:: (-1) ** case] for case in range(cases))
    return np.array([_sham_ps(task, rest, form, trials, rng) for task, rest in chosen])


def fisher(subjects_ps, n, cases, seed):
    """Combine n p-values at a time, drawn from those that another null gave."""
    drawn = np.random.default_rng(seed).choice(subjects_ps, (cases, n))
    return np.array([rank_tests.fisher(p)["p"] for p in drawn])
