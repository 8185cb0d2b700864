"""All of a subject's EEG channels, cleaned session by session and then re-referenced."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import mne
import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.conditions import Averaging, Conditions
from evokelet.core.errors import InputError, about, did_you_mean
from evokelet.core.labels import same_channel
from evokelet.core.quality import QualityCheck
from evokelet.core.seeds import stream
from evokelet.core.signal import RunSpan, Signal
from evokelet.core.windows import used_spans
from evokelet.io.recording import Roles
from evokelet.preprocess.cleaning.head import Head
from evokelet.preprocess.cleaning.limits import Unfit
from evokelet.preprocess.cleaning.session import Session
from evokelet.preprocess.cleaning.settings import Cleaning, Overrule


@dataclass(frozen=True)
class Request:
    """What is asked for one subject. `sessions` has each one's files; `in_use` are channels."""

    subject: str
    settings: Cleaning
    sessions: Sequence[Sequence[str]]
    in_use: Sequence[str]
    conditions: Conditions
    averaging: Averaging


def clean(
    signal: Signal, roles: Mapping[str, Roles], request: Request
) -> tuple[Signal, dict[str, Session]]:
    """Clean in place. Return the channels that are left, and the sessions by their files' names.

    `roles` are by file.
    """
    names, first = signal.channels, next(iter(roles.values()))
    head = Head({k: n for k, n in enumerate(names) if n in first.cap}, signal.positions_m)
    groups = _by_session(signal.runs, request.sessions)
    _check_overruled(request.settings.overrule, groups, [names[k] for k in head.rows])
    spans = {
        k: used_spans(signal, k, request.conditions, request.averaging) for k in request.conditions
    }
    sessions, lost, unsound = {}, set[int](), set[int]()
    for label, runs in groups.items():
        session = _session(signal, runs, [roles[run.file] for run in runs], head)
        with about(label), mne.use_log_level("error"), warnings.catch_warnings(action="ignore"):
            interpolated = _clean(session, runs, spans, first, request)
        unsound |= set(session.bad) - set(interpolated)
        # Without `bad_channels`, a channel that is asked for stays in, whatever its file says.
        spared = () if request.settings.bad_channels else _marked(runs, roles, names)
        lost |= set(session.bad) - {*interpolated, *spared}
        sessions[label] = session
    for k in (k for k in sorted(lost) if names[k] in request.in_use):
        text = "It is bad and was not interpolated, so it was left out for this subject."
        where = next(session for session in sessions.values() if k in session.bad)
        where.checks.append(QualityCheck("left out", None, "", text, names[k]))
    for k in (k for k in sorted(unsound) if names[k] in first.reference):
        text = "It is bad, and reaches every channel as their reference. Choose another."
        where = next(session for session in sessions.values() if k in session.bad)
        where.checks.append(QualityCheck("reference", None, "", text, names[k]))
    rejected = sorted(span for session in sessions.values() for span in session.rejected)
    signal = _referenced(replace(signal, is_cleaned=True, rejected=rejected), first, unsound)
    if lost:
        kept = [k for k in range(len(names)) if k not in lost]
        signal = replace(signal, data_uv=signal.data_uv[kept], channels=[names[k] for k in kept])
    return signal, sessions


def _by_session(
    runs: Sequence[RunSpan], sessions: Sequence[Sequence[str]]
) -> dict[str, list[RunSpan]]:
    """Group the runs. The keys are their files' names, with the folders that tell them apart."""
    paths = {run.file: Path(run.file).parts for run in runs}
    depth = next(
        depth
        for depth in count(1)
        if len({parts[-depth:] for parts in paths.values()}) == len(set(paths.values()))
    )
    groups: dict[int, list[RunSpan]] = {}
    for run in (run for run in runs if run.segments):
        first = next(k for k, files in enumerate(sessions) if run.file in files)
        groups.setdefault(first, []).append(run)
    return {
        ", ".join(dict.fromkeys(Path(*paths[run.file][-depth:]).as_posix() for run in own)): own
        for own in groups.values()
    }


def reference_rows(names: Sequence[str], roles: Roles, bad: Sequence[int] = ()) -> list[int]:
    """Return the channels whose mean is the new reference."""
    if roles.is_average:
        return [k for k, name in enumerate(names) if name in roles.cap and k not in bad]
    return [names.index(name) for name in roles.reference]


def mean_of(data_uv: Floats, rows: Sequence[int]) -> Floats:
    """Return the mean of some channels, without copying them; zeros if there are none."""
    total = np.zeros(data_uv.shape[1])
    for k in rows:
        total += data_uv[k]
    return np.asarray(total / max(1, len(rows)), data_uv.dtype)


def _referenced(signal: Signal, roles: Roles, unsound: set[int]) -> Signal:
    if rows := reference_rows(signal.channels, roles, sorted(unsound)):
        signal.data_uv[:] -= mean_of(signal.data_uv, rows)
    words = f"average of {len(rows)} channels" if roles.is_average else signal.reference
    return replace(signal, reference=words)


def _marked(runs: list[RunSpan], roles: Mapping[str, Roles], names: list[str]) -> list[int]:
    return [k for k, name in enumerate(names) if any(name in roles[r.file].bad for r in runs)]


def _session(signal: Signal, runs: list[RunSpan], roles: list[Roles], head: Head) -> Session:
    def rows(of: Callable[[Roles], Sequence[str]]) -> list[int]:
        return [k for k, name in enumerate(signal.channels) if any(name in of(r) for r in roles)]

    reasons = {name: reason for role in roles for name, reason in role.bad.items()}
    return Session(
        signal.data_uv,
        signal.sfreq_hz,
        [segment for run in runs for segment in run.segments],
        signal.channels,
        rows(lambda role: role.cap),
        rows(lambda role: role.eog),
        rows(lambda role: role.zeros),
        head,
        {k: reasons[signal.channels[k]] for k in rows(lambda role: list(role.bad))},
        any(run.form == "averages" for run in runs),
    )


def _clean(
    session: Session,
    runs: list[RunSpan],
    spans: Mapping[str, Ints],
    roles: Roles,
    request: Request,
) -> list[int]:
    """Take the steps in their order, and return the channels that were interpolated."""
    settings, reject_uv = request.settings, request.averaging.reject_uv
    said = [one for one in settings.overrule if _is_about(one, runs)]
    trusted = _rows(session.names, [name for one in said for name in one.good_channels])
    named = _rows(session.names, [name for one in said for name in one.bad_channels])
    session.bad = {k: why for k, why in session.bad.items() if k not in trusted}
    session.bad |= dict.fromkeys(named, "`overrule`")
    is_checked = False
    if settings.bad_channels:
        with _if_fit(session, "bad_channels", request):
            session.find_bad_channels(trusted)
            is_checked = True
    with _if_fit(session, "eyes", request):
        if settings.eyes == "ica":
            overruled = {k: True for one in said for k in one.remove_components}
            overruled |= {k: False for one in said for k in one.keep_components}
            rng = stream(settings.seed, request.subject, "eyes")
            session.remove_components(settings.components, overruled, rng)
        elif settings.eyes == "regression":
            session.regress_eyes()
    if is_checked and reject_uv:
        session.find_rejecting_channels(trusted, reject_uv)
    if settings.epochs:
        own = {
            k: some[[any(r.holds(at) for r in runs) for at in some[:, 0]]]
            for k, some in spans.items()
            if some.size
        }
        watched = _watched(session, roles, request.in_use) if settings.epochs == "reject" else None
        seed = int(stream(settings.seed, request.subject, "epochs").integers(2**31))
        with _if_fit(session, "epochs", request):
            session.judge_windows(own, watched, reject_uv, seed)
    return session.interpolate() if settings.bad_channels else []


@contextmanager
def _if_fit(session: Session, step: str, request: Request) -> Iterator[None]:
    """Stop where a method does not fit the recording, or say that it was skipped."""
    try:
        yield
    except Unfit as error:
        if not request.averaging.skip_missing:
            raise InputError(
                f"`cleaning.{step}` cannot be done: {error} To go on without it in such cases, set "
                "`averaging.skip_missing: true`."
            ) from None
        session.note(step, "step", None, "", "skipped", str(error))
        text = f"`cleaning.{step}` was skipped: {error}"
        session.checks.append(QualityCheck(f"{step} skipped", None, "", text))


def _watched(session: Session, roles: Roles, in_use: Sequence[str]) -> Floats:
    """Return the weights that give the good channels in use, against their reference."""
    rows = [k for k, name in enumerate(session.names) if name in in_use]
    rows = [k for k in rows if k not in session.bad] or session.good
    weights = np.eye(len(session.names))[rows]
    if reference := reference_rows(session.names, roles, list(session.bad)):
        weights[:, reference] -= 1 / len(reference)
    return weights


def _rows(names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    return [k for k, name in enumerate(names) if any(same_channel(name, w) for w in wanted)]


def _is_about(said: Overrule, runs: list[RunSpan]) -> bool:
    return not said.file or any(Path(run.file).match(said.file.replace("[", "[[]")) for run in runs)


def _check_overruled(
    overruled: Sequence[Overrule], sessions: Mapping[str, list[RunSpan]], placed: list[str]
) -> None:
    files = ", ".join(label.split(", ")[0] for label in sessions)
    for said in overruled:
        fits = sum(_is_about(said, runs) for runs in sessions.values())
        if not fits or (fits > 1 and (said.remove_components or said.keep_components)):
            raise InputError(
                f"an entry of `cleaning.overrule` fits {fits} of the subject's sessions, and each "
                f"has its own components. Give one of these as its `file`: {files}."
            )
        for name in (*said.bad_channels, *said.good_channels):
            if not _rows(placed, [name]):
                raise InputError(
                    f"`cleaning.overrule` names {name}, which is no scalp channel with a position."
                    f"{did_you_mean(name, placed)} Correct it, or use `exclude`."
                )
