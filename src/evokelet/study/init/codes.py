"""Markers that are no condition each: codes that run in blocks, and the subject's responses."""

import re
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.events.markers import code_range, meaning, positions
from evokelet.preprocess.settings import Responses

MOST_MARKERS = 12
FEWEST_IN_A_BLOCK = 4
WIDEST_STEP = 9
FEWEST_RESPONSES = 20
NAMED_RESPONSE = re.compile(
    r"(?i)(rt|resp|response|button|key ?press|press|key(pad|board) response)(?![^\W\d_])"
)


def blocks(markers: Mapping[str, Floats], fewest: int) -> dict[str, Floats]:
    """Return ranges for codes that are too rare, or too many, to have a condition each.

    Many codes in a single block may each be a rate or a size, and stay apart.
    """
    counts = {int(meaning(x)): at.size for x, at in markers.items() if meaning(x).isdecimal()}
    codes = np.array(sorted(code for code in counts if code < 10**9), int)
    parts = np.split(codes, np.flatnonzero(np.diff(codes) > WIDEST_STEP) + 1)
    parts = [part for part in parts if part.size >= FEWEST_IN_A_BLOCK]
    if len(parts) < 2 or sum(part.size for part in parts) <= MOST_MARKERS:
        parts = [part for part in parts if max(counts[code] for code in part) < fewest]
    names = [f"{part[0]}..{part[-1]}" for part in parts]
    return {name: positions(markers, [name]) for name in names}


def widened(label: str, labels: Iterable[str]) -> str:
    """Return a range together with all that overlap it, since each file holds only some codes."""
    if not (own := code_range(label)):
        return label
    near = [r for r in map(code_range, labels) if r and r.start < own.stop and own.start < r.stop]
    whole = f"{min(r[0] for r in [own, *near])}..{max(r[-1] for r in [own, *near])}"
    return label if whole == label else widened(whole, labels)


def responses(
    markers: Mapping[str, Floats], stimuli: Collection[str], sfreq_hz: float
) -> list[str]:
    """Return the markers that follow stimuli as responses do.

    A name such as `rt` needs only that. A bare code must also have the long tail of response
    times, which a jittered interval lacks; rarer codes in its place, such as errors, go with it.
    """
    low_s, high_s = Responses.within_s

    def lags_s(label: str, others: Iterable[str]) -> Floats:
        before = np.sort(np.concatenate([[-np.inf], *(markers[x] for x in others if x != label)]))
        last = before[np.searchsorted(before, markers[label]) - 1]
        is_first = np.diff(last, prepend=np.nan) != 0
        return np.where(is_first, (markers[label] - last) / sfreq_hz, np.inf)

    def within(lags: Floats) -> Floats:
        return lags[(lags >= low_s) & (lags <= high_s)]

    def follows(label: str, others: Iterable[str], share: float) -> bool:
        lags = within(lags_s(label, others))
        return bool(lags.size >= max(2, share * markers[label].size) and lags.std() > 0.02)

    if not stimuli:
        return []
    with np.errstate(invalid="ignore"):
        named = [x for x in markers if NAMED_RESPONSE.match(x) and follows(x, stimuli, 0.5)]
        if named or len(stimuli) > 4 * MOST_MARKERS:
            return named
        found = [x for x in stimuli if follows(x, stimuli, 0.9)]
        tailed = [x for x in found if _has_tail(within(lags_s(x, stimuli)))]
        rest = [x for x in stimuli if x not in tailed]
        if not (tailed := [x for x in tailed if follows(x, rest, 0.9)]):
            return []
        # What a response follows is a stimulus; what follows those in its place is a response.
        at = np.sort(np.concatenate([markers[x] for x in tailed]))
        every = np.unique(np.concatenate([*(markers[x] for x in stimuli), [np.inf]]))
        nexts = {x: every[np.searchsorted(every, markers[x], "right")] for x in rest}
        answered = [x for x in rest if np.isin(nexts[x], at).mean() > 0.1]
        after = np.concatenate([np.empty(0), *(nexts[x] for x in answered)])
        spare = [x for x in found if x in rest and x not in answered]
        return tailed + [x for x in spare if np.isin(markers[x], after).mean() >= 0.9]


def _has_tail(lags_s: Floats) -> bool:
    """Tell whether the skewness is three standard errors above that of a uniform jitter."""
    skewness = np.mean((lags_s - lags_s.mean()) ** 3) / lags_s.std() ** 3
    least = max(0.4, 3 * np.sqrt(2 / lags_s.size))
    return bool(lags_s.size >= FEWEST_RESPONSES and skewness > least and np.median(lags_s) > 0.2)
