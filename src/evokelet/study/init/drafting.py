"""The text of a first config and sample sheet."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from evokelet.core.conditions import Averaging, Condition
from evokelet.core.events.markers import code_range
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.preprocess.settings import Responses
from evokelet.study.checks import is_study_name
from evokelet.study.init.dense import OCCIPITAL
from evokelet.study.init.proposal import Proposal
from evokelet.study.settings import DesignSettings, Study

SHEET = "config/samples.tsv"
_EXAMPLE = {"vep": Condition(marker=("flash",), rate_hz=1)}
_CONFIG = """\
# Run this study with `evokelet run`, in the folder that holds config/.
# evokelet's config/README.md explains every key.
studies:
  {name}:
    recordings: {source}  # a sample sheet, or a BIDS data set
{people}{others}    channels: {channels}
{reading}
    # rename: {{Right AUX: POz}}  # where a label does not say which electrode it is
    # marker_delay_ms: 0  # from a marker to its stimulus
    {reference}
    # recorded_reference: Fz  # the electrode that the files leave out
    # montage: biosemi128  # where the labels do not say where the electrodes are
    # notch_hz: 50
    {cleaning}
    # exclude: [{{subject: "07", reason: fell asleep}}]

    # Remove what is no stimulus. Above 4 Hz, a condition is steady-state.
    # If one marker starts a whole train:  f20: {{marker: "2", rate_hz: 20, train_s: 3}}
    # If there are no markers:             f8: {{rate_hz: 8, start_s: 10, train_s: 60}}
    conditions:
{conditions}
{responses}
{design}
    {derived}  # their mean, as one more channel
    # differences: {{size: [large, small]}}  # one condition minus another

    averaging:
      before_s: 0.1  # the time to keep before each stimulus
      skip_missing: {skip}  # what a subject lacks is left out and listed; false stops the run
      epochs: null  # how many to average; null takes all
      reject_uv: {reject}  # the largest swing of an epoch; null keeps all
    band_hz: {band}  # for the analyses that read the averages in a band

    analyses:
{analyses}
"""


def study_name(folder: Path) -> str:
    """Name a study after its folder, if that can name its results."""
    name = folder.resolve().name
    return name if is_study_name(name) else "my-study"


def path_from(folder: Path, file: Path) -> str:
    """Write a path that holds in `folder`: relative if it lies inside, so that both can move."""
    # The file's own name is kept, since a link's target may have no ending.
    base, whole = folder.resolve(), file.absolute().parent.resolve() / file.name
    if not whole.is_relative_to(base):
        return str(whole)
    return re.sub(r"^(?=[$~# ])", "./", str(whole.relative_to(base)))


def sheet_text(proposal: Proposal, folder: Path) -> str:
    """Return the sample sheet, with a row for each file, or for each condition of a file."""
    text = io.StringIO()
    within = tuple(f for f in proposal.design.within if f not in proposal.in_columns)
    if any(condition.task for condition in proposal.conditions.values()):
        within = ("task", *within)
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(["subject", "file", "condition", "group", "events", "unit", *within])
    for row in proposal.rows:
        file = path_from(folder, Path(row.run.file))
        events = path_from(folder, Path(row.run.events)) if row.run.events else ""
        unit = "" if proposal.reading.unit else row.run.reading.unit
        for condition in row.run.conditions or ("",):
            levels = (row.levels.get(factor) for factor in within)
            writer.writerow([row.subject, file, condition, row.group, events, unit, *levels])
    return text.getvalue()


def config_text(
    proposal: Proposal, name: str, source: str, analyses: Iterable[str], folder: Path = Path()
) -> str:
    """Return the config, with unused settings as comments. `analyses` are lines."""
    conditions = proposal.conditions or _EXAMPLE
    rates_hz = [c.rate_hz or 0 for c in conditions.values() if c.is_steady]
    low, high = Study.band_hz
    others = {
        "The recordings also have": proposal.other_channels,
        "Only some of them have": proposal.partial_channels,
    }
    return _CONFIG.format(
        name=_value(name),
        source=_value(source),
        people=_people_lines(proposal, folder),
        others="".join(f"    # {k}: {', '.join(names)}\n" for k, names in others.items() if names),
        channels=_value(proposal.channels or OCCIPITAL),
        reference=(
            f"reference: {proposal.reference}  # or linked-ears, or channels such as [Fz]"
            if proposal.reference
            else "# reference: linked-ears  # or average, or channels such as [Fz]"
        ),
        cleaning=_cleaning_line(proposal.cleaning),
        derived="# " * (not proposal.occipital)
        + f"derived: {{occipital: {_value(proposal.occipital or OCCIPITAL)}}}",
        reading="\n".join(_reading_lines(proposal)),
        conditions="\n".join(
            _condition_line(key, condition, proposal) for key, condition in conditions.items()
        ),
        responses=_responses_line(proposal.responses),
        design=_design_line(proposal.design),
        # A run must stop at a condition that is only an example, and not end with empty tables.
        skip="false" if proposal.rows and not proposal.conditions else "true",
        reject=_value(Averaging.reject_uv) if proposal.can_reject else "null",
        band=_value([low, max([high, *(round(1.2 * hz) for hz in rates_hz if hz > high)])]),
        analyses="\n".join(f"      {line}" for line in analyses),
    )


def _people_lines(proposal: Proposal, folder: Path) -> str:
    if not proposal.people:
        return "    # people: config/people.tsv  # a row a subject: age, scores, the affected eye\n"
    line = f"    people: {_value(path_from(folder, proposal.people))}\n"
    uses = "can be the `covariates`, `scores` or `affected` of `design`"
    return line + f"    # Its columns {uses}: {', '.join(proposal.known)}\n" * bool(proposal.known)


def _cleaning_line(cleaning: Cleaning) -> str:
    if not cleaning.is_on:
        return "# cleaning: {eyes: regression}  # with an EOG channel; a dense cap allows more"
    keys = ("bad_channels", "eyes", "epochs")
    steps = (f"{key}: {value}" for key in keys if (value := getattr(cleaning, key)))
    return f"cleaning: {{{', '.join(steps)}}}  # the report shows what it removed"


def _responses_line(responses: Responses | None) -> str:
    own = responses or Responses(marker=("button",))
    keys = f"marker: [{', '.join(map(_marker, own.marker))}], within_s: {_value(own.within_s)}"
    return f"    {'' if responses else '# '}responses: {{{keys}}}  # gives `response` and `rt_ms`"


def _marker(label: str) -> str:
    if codes := code_range(label):
        return f"{{from: {codes[0]}, to: {codes[-1]}}}"
    return json.dumps(label, ensure_ascii=False)


def _design_line(design: DesignSettings) -> str:
    given = [f"{key}: {_value(factors)}" for key, factors in vars(design).items() if factors]
    shown = ", ".join(given) or "within: [session, eye], between: [group]"
    line = f"    {'' if given else '# '}design: {{{shown}}}  # the factors, by the sheet's columns"
    primary = "primary: {channel: Oz, component: P100, measures: [latency_ms]}"
    return line + f"\n    # To name the planned outcome, add there:  {primary}" * bool(given)


def _reading_lines(proposal: Proposal) -> Iterator[str]:
    given = {key: value for key, value in vars(proposal.reading).items() if value}
    if not given:
        yield "    # reading: {unit: uV, marker_channel: Photic}  # what the files do not say"
        return
    yield "    reading:"
    yield from (f"      {key}: {_value(value)}" for key, value in given.items())


def _condition_line(name: str, condition: Condition, proposal: Proposal) -> str:
    cells = [f"marker: {_marker(condition.marker[0])}"]
    lengths = {key: getattr(condition, key) for key in ("task", "rate_hz", "train_s", "epoch_s")}
    cells += [f"{key}: {_value(value)}" for key, value in lengths.items() if value]
    epochs, label = proposal.epochs_of(name), condition.marker[0]
    kind = "averages" if proposal.forms.get(label) == "averages" else "epochs"
    remark = f"{epochs} {kind} in all" if epochs else "an example: put your own here"
    if label in proposal.remarks:
        remark += f"; {proposal.remarks[label]}"
    return f"      {_value(name)}: {{{', '.join(cells)}}}  # {remark}"


def _value(value: object) -> str:
    """Write a value so that any YAML reader gives it back."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, int | float):
        return f"{value:.10g}"
    is_word = re.fullmatch(r"[^\W\d_][\w./-]*", str(value))
    is_special = str(value).casefold() in ("null", "true", "false", "yes", "no", "on", "off")
    return str(value) if is_word and not is_special else json.dumps(value, ensure_ascii=False)
