"""Clean all of one subject's EEG channels, re-reference them, and keep the channels in use."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from evokelet.core.conditions import Averaging, Conditions
from evokelet.core.errors import InputError
from evokelet.core.labels import same_channel, shown_channel
from evokelet.core.quality import QualityCheck
from evokelet.core.result import Result
from evokelet.core.signal import RunSpan
from evokelet.io.recording import Roles
from evokelet.io.settings import ALL
from evokelet.io.storage.results import read_result, write_result
from evokelet.io.storage.signals import read_signal, write_signal
from evokelet.preprocess.behaviour import with_behaviour
from evokelet.preprocess.cleaning.session import Session
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.preprocess.cleaning.subject import Request, clean, mean_of, reference_rows
from evokelet.preprocess.derived import Derived, derive, members
from evokelet.preprocess.settings import Behaviour

MUCH_REPAIRED = 0.2


def run(
    uncleaned: Path,
    cleaned: Path,
    settings: Cleaning,
    sessions: tuple[tuple[str, ...], ...],
    channels: tuple[str, ...],
    derived: Derived,
    conditions: Conditions,
    averaging: Averaging,
    behaviour: Behaviour | None = None,
) -> None:
    """Also keep one channel as it was, for the figure of before and after.

    `sessions` has the files of each placing of the cap. `behaviour` serves a selection.
    """
    signal = read_signal(uncleaned)
    subject = signal.subject
    roles = {row.pop("file"): Roles(**row) for row in read_result(uncleaned).rows("roles")}
    first, names = next(iter(roles.values())), signal.channels
    cap = first.cap if ALL in channels else ()
    kept = [n for n in names if n in (*channels, *cap) and n not in derived]
    sources = members(derived)
    in_use = [n for n in names if n in kept or any(same_channel(n, one) for one in sources)]
    shown = shown_channel(kept or in_use or names)
    known = [k for k, n in enumerate(names) if any(n in own.bad for own in roles.values())]
    reference = mean_of(signal.data_uv, reference_rows(names, first, known))
    before = signal.data_uv[names.index(shown)] - reference

    request = Request(subject, settings, sessions, in_use, conditions, averaging)
    told = with_behaviour(signal, behaviour)[0] if behaviour else signal
    repaired, done = clean(told, roles, request)
    signal = replace(repaired, events=signal.events)
    if not (final := derive(signal, kept, derived)).channels:
        raise InputError(
            "every channel in use is bad, and none could be interpolated. Give the cap's "
            "`montage`, or `exclude` the subject."
        )
    made = Result()
    if shown in signal.channels:
        made.arrays["before_and_after"] = [before, signal.data_uv[signal.channels.index(shown)]]
    named = [*channels, *sources, shown]
    for file, session in done.items():
        where = {"subject": subject, "file": file}
        session.checks += _estimated(session, named, list(first.reference))
        made.tables["cleaning"] += [where | row for row in session.rows]
        made.add_checks(session.checks, file=file)
        own = {"channel": shown, "segments": session.segments}
        made.tables["sessions"].append(where | own | session.shown)
    made.tables["replaced"] = [
        {"subject": subject, "file": file, "channel": channel}
        for file, channel in _replaced(signal.runs, list(done.values()))
    ]
    write_signal(cleaned, final)
    write_result(cleaned, made, subject)


def _replaced(runs: Sequence[RunSpan], sessions: list[Session]) -> list[tuple[str, str]]:
    """Return each file's name with each channel that was interpolated in all files of that name."""
    found: dict[str, list[set[str]]] = {}
    for session in sessions:
        names = {row["what"] for row in session.rows if row.get("action") == "interpolated"}
        for run in (run for run in runs if run.segments and run.segments[0] in session.segments):
            found.setdefault(Path(run.file).name, []).append(names)
    return [(file, name) for file, own in found.items() for name in sorted(set.intersection(*own))]


def _estimated(session: Session, named: list[str], reference: list[str]) -> Iterator[QualityCheck]:
    """Warn where a channel that the study rests on is only an estimate, wholly or in good part."""

    def result(name: str) -> str:
        if name in reference:
            return "so every channel's reference is an estimate"
        if any(same_channel(name, other) for other in named):
            return "so its measures are estimates from other channels, and are often too small"
        return ""

    for row in session.rows:
        if row.get("action") == "interpolated" and (words := result(row["what"])):
            text = f"It was interpolated ({row['reason']}), {words}."
            yield QualityCheck("interpolated", None, "", text, row["what"])
    for name, shares in session.repaired.items():
        for condition, share in shares.items():
            if share > MUCH_REPAIRED and (words := result(name)):
                text = f"It was interpolated in {share:.0%} of {condition}, {words}."
                yield QualityCheck("interpolated", 100 * share, "%", text, name)
