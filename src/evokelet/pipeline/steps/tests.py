"""Run a study's tests, and summarise its measures over subjects."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from evokelet.core.arrays import Frames, Row
from evokelet.core.errors import InputError
from evokelet.core.labels import mirror_pairs
from evokelet.core.result import Result, frames_of
from evokelet.io.settings import ALL
from evokelet.pipeline import catalog
from evokelet.pipeline.columns import TESTS
from evokelet.report.text.outcomes import Said, clearest_first, findings
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.status import Eyes
from evokelet.stats.study_wide import Outcome, Tested
from evokelet.study.primary import is_effect, is_measured, unmeasured
from evokelet.study.settings import Primary

MOST_PLOTTED = 6


def run(
    results: Sequence[Result],
    analyses: Sequence[str],
    design: Design,
    primary: Primary | None,
    has_waveforms: bool,
    channels: Sequence[str],
) -> Result:
    """Return the tables, and what the findings and the figures take from them."""
    summary, tested, said = on_frames(
        frames_of(results), analyses, design, primary, has_waveforms, channels
    )
    samples = {id(s): s for one in tested.outcomes if (s := one.sample) and s.model.effects}
    tables = {
        "summary": summary,
        "effects": tested.effects,
        "tests": [{k: row[k] for k in TESTS.columns if k in row} for row in tested.tests],
        "adjusted_means": [r for s in samples.values() if s.adjusted for r in s.adjusted.rows()],
        "associations": [{k: row[k] for k in row if k != "points"} for row in tested.associations],
        "scatter": [one.row for one in _plotted(tested, said, primary)],
        "cell_means": [(sample.adjusted or sample).cell_means() for sample in samples.values()],
        "quoted": [one.sample.place for one in said.quoted if one.sample],
        "first_findings": [{"text": text} for text in said.first],
        "last_findings": [{"text": text} for text in said.last],
    }
    return Result(tables)


def on_frames(
    frames: Frames,
    analyses: Sequence[str],
    design: Design,
    primary: Primary | None,
    has_waveforms: bool,
    channels: Sequence[str],
) -> tuple[list[Row], Tested, Said]:
    """Return the summary of the subjects' tables, their tests, and what the findings say."""
    design = replace(design, mirror_pairs=mirror_pairs(_channels(channels, frames)))
    tested, summary = Tested(design, 1 + has_waveforms), list[Row]()
    between = design.all_between | design.between
    for analysis in map(catalog.named, analyses):
        if found := analysis.summarize(frames, design):
            found = replace(found, measures=list(found.measures))
            summary += (row for measure in found.measures for row in measure.summary(between))
            summary += (row for one in found.measures for row in _by_status(one, tested.eyes))
            tested.add(found)
    if primary and summary and (fault := unmeasured(primary, summary, design.bases)):
        raise InputError(fault)
    tested.correct(partial(_is_primary, primary))
    return summary, tested, findings(tested, catalog.TABLES, primary is not None)


def _by_status(measure: Measure, eyes: Eyes) -> Iterator[Row]:
    """Yield the summary of affected, fellow and control eyes."""
    if eyes.design.affected and eyes.applies_to(measure):
        levels = eyes.levels()
        for row in eyes.by_status(measure).summary():
            yield row | {"by_level": levels[row["condition"]]}


def _plotted(tested: Tested, said: Said, primary: Primary | None) -> list[Outcome]:
    """Return the associations to draw: those quoted, the primary measure's, and the clearest."""
    made = [one for one in tested.outcomes if "points" in one.row]
    made = clearest_first(made, made)
    planned = [one for one in made if primary and is_measured(primary, one.row, one.conditions)]
    ordered = [*(one for one in said.quoted if one in made), *planned, *made]
    return list(dict.fromkeys(ordered))[:MOST_PLOTTED]


def _is_primary(primary: Primary | None, outcome: Outcome) -> bool:
    return (
        primary is not None
        and is_measured(primary, outcome.row, outcome.conditions)
        and is_effect(primary, outcome.factors)
    )


def _channels(channels: Sequence[str], frames: Frames) -> list[str]:
    """Return the study's channels. Only the results say which `all` stands for."""
    if ALL not in channels:
        return list(channels)
    columns = (frame["channel"].dropna() for frame in frames.values() if "channel" in frame)
    return list(dict.fromkeys(name for column in columns for name in column.unique()))
