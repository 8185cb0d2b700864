"""Gather every analysis's measures of each subject, for the analyses that serve them all."""

from collections.abc import Sequence
from dataclasses import replace

from evokelet.core.arrays import Frames, Row
from evokelet.core.result import Result, frames_of
from evokelet.pipeline import catalog
from evokelet.stats.design import Design
from evokelet.stats.values import PART, values_of


def run(
    analyses: Sequence[str],
    design: Design,
    results: Sequence[Result] = (),
    parts: Sequence[Result] = (),
) -> Result:
    """Return the `values`, and as `part_values` those of each half or replicate."""
    bare = replace(design, groups={}, between={})  # no group's tests are wanted

    def values(frames: Frames) -> list[Row]:
        summaries = (catalog.named(name).summarize(frames, bare) for name in analyses)
        measures = (measure for found in summaries if found for measure in found.measures)
        return [
            {str(k): v for k, v in r.items()}
            for r in values_of(measures, design).to_dict("records")
        ]

    made = Result()
    made.tables["values"] = values(frames_of(results))
    frames = {name: frame for name, frame in frames_of(parts).items() if PART in frame}
    for part in sorted({part for frame in frames.values() for part in frame[PART]}):
        own = {name: rows[rows[PART] == part].drop(columns=PART) for name, rows in frames.items()}
        own = {name: rows.reset_index(drop=True) for name, rows in own.items() if len(rows)}
        made.tables["part_values"] += [row | {PART: part} for row in values(own)]
    return made
