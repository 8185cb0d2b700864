"""Settings that are each in range, but together ask for more memory than a computer has."""

from collections.abc import Iterator

from evokelet.core.conditions import Condition
from evokelet.simulate.settings import Simulate
from evokelet.study.settings import Study

MOST_VALUES = 1_000_000_000
"""In one array: 8 GB, of which a job holds several copies."""


def too_large(
    path: str, count: float, what: str, remedy: str, limit: int = MOST_VALUES
) -> Iterator[tuple[str, str]]:
    """Yield a problem if a product of settings is past a limit."""
    if count > limit:
        yield path, f"gives {count:.2g} {what}, and the limit is {limit:.2g}. {remedy}"


def longest_epoch_s(study: Study) -> float:
    """Return the length of the longest average."""
    return max((c.length_s for c in study.conditions.values() if not c.is_rest), default=0)


def of_resampling(
    path: str, sfreq_hz: float, band_hz: tuple[float, float], study: Study
) -> Iterator[tuple[str, str]]:
    """Check the Fourier series from which an average is read at a new rate."""
    seconds = longest_epoch_s(study)
    return too_large(
        path,
        band_hz[1] * seconds * sfreq_hz * seconds,
        f"frequencies × samples, at {sfreq_hz:g} Hz in epochs of {seconds:g} s",
        "Lower it, or the top of `band_hz`.",
    )


def of_simulation(study: Study) -> Iterator[tuple[str, str]]:
    """Check the length of each simulated recording."""
    if not (cohort := study.simulate):
        return
    for name, condition in study.conditions.items():
        seconds = _least_s(cohort, condition)
        if max(condition.all_tags_hz, default=0) >= cohort.sfreq_hz / 2:
            yield f"conditions.{name}", "needs rates below half of `simulate.sfreq_hz`."
        yield from too_large(
            "simulate",
            max(1, len(study.channels)) * seconds * cohort.sfreq_hz,
            f"channels × samples for '{name}', in {seconds:,.0f} s at {cohort.sfreq_hz} Hz",
            "Lower `sfreq_hz`, `flashes` or `trains`, or check the condition's rate and times.",
        )


def _least_s(cohort: Simulate, condition: Condition) -> float:
    """Return a length that a condition's recording has at least."""
    if condition.is_rest:
        return 0
    if condition.train_s and condition.start_s is None:
        return (cohort.trains or 1) * (condition.train_s + 1)
    return (condition.start_s or 0) + (cohort.flashes or 1) / (condition.rate_hz or 0.25)
