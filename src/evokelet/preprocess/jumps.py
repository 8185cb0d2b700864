"""Sudden, lasting shifts of a channel's level: an electrode pops, or an amplifier resets.

Any high-pass spreads such a jump over the seconds round it, as a slope that rejection lets pass.
The slopes add up to the whole jump, so 2 mV tilts an average of 100 epochs by 20 µV.
"""

from dataclasses import replace

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import first_few
from evokelet.core.quality import QualityCheck
from evokelet.io.events.spans import segments_between, spans_of
from evokelet.io.recording import Recording

LEAST_UV = 500.0
BLOCK_S = 0.02
RISE, HELD = 3, 50
"""Blocks. A jump takes no more than the first, and the level stays for the second on each side."""

FEW, RAREST_S = 3, 30.0
"""A channel that jumps more often than both of these is a bad one, and cuts no other's epochs."""


def cut_out(recording: Recording) -> tuple[Recording, list[QualityCheck]]:
    """Return the recording with a bad span at each jump, and a warning if there is one."""
    block, samples = max(1, round(BLOCK_S * recording.sfreq_hz)), recording.data_uv.shape[1]
    most = max(FEW, samples / recording.sfreq_hz / RAREST_S)
    segments = [(a, b) for a, b in recording.segments if b - a > 2 * HELD * block]
    bad_spans, names = [], []
    for name, x in zip(recording.names, recording.data_uv, strict=True):
        own = [(a + p, a + q) for a, b in segments for p, q in _jumps(x[a:b], block)]
        if 0 < len(own) <= most:
            bad_spans += own
            names.append(name)
    if not bad_spans:
        return recording, []
    edges = [0, *(edge for segment in recording.segments for edge in segment), samples]
    left = segments_between([*zip(edges[::2], edges[1::2], strict=True), *bad_spans], samples)
    text = (
        f"The level of {first_few(names, 4)} jumps by over {LEAST_UV:g} µV and stays there, first "
        f"at {min(bad_spans)[0] / recording.sfreq_hz:.1f} s. No epoch crosses a jump, and drift is "
        "removed from each side on its own."
    )
    count = len(left) - len(recording.segments)
    return replace(recording, segments=left), [QualityCheck("jumps", count, "", text)]


def _jumps(x: Floats, block: int) -> list[tuple[int, int]]:
    level = x[: x.size // block * block].reshape(-1, block) @ np.full(block, 1 / block, x.dtype)
    found = []
    for first, last in spans_of(np.abs(level[RISE:] - level[:-RISE]) > LEAST_UV):
        stop = last + RISE
        before, after = level[max(first - HELD, 0) : first], level[stop : stop + HELD]
        if min(before.size, after.size) < HELD:
            continue
        shift = max(after.min() - before.max(), before.min() - after.max())
        if shift > max(LEAST_UV / 2, np.ptp(before)):
            found.append((first * block, stop * block))
    return found
