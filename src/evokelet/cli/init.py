"""`evokelet init`: a commented config and a sample sheet, filled in from the recordings."""

import argparse
import shlex
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from evokelet.cli.inspect import table
from evokelet.cli.reading import add_reading_options, reading_from, with_option
from evokelet.core.errors import InputError, first_few
from evokelet.core.levels import in_order
from evokelet.io.settings import ReaderOptions
from evokelet.pipeline.catalog import ANALYSES
from evokelet.signal.peaks.settings import CORNEA, PRESETS
from evokelet.study.init import drafting
from evokelet.study.init.finding import find_recordings, is_bids
from evokelet.study.init.people import add_people, find_people
from evokelet.study.init.proposal import Proposal, propose
from evokelet.study.settings import Study

MOST_SHOWN = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="the study's folder")
    parser.add_argument(
        "recordings",
        type=Path,
        nargs="*",
        metavar="RECORDING",
        help="recordings, folders of them, or a BIDS data set",
    )
    parser.add_argument(
        "--example", action="store_true", help="write a small simulated lab, for a first try"
    )
    add_reading_options(parser)


def main(args: argparse.Namespace) -> int:
    """Write DIR/config/config.yaml and its sheet. No file is ever replaced."""
    folder, reading = args.folder, reading_from(args)
    config, sheet = folder / "config/config.yaml", folder / drafting.SHEET
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name the study's folder first, then the recordings.")
    for file in (config, sheet):
        if file.exists():
            raise InputError(f"{file} exists and was left alone. Move it, or name another folder.")
    if args.example:
        if args.recordings or reading != ReaderOptions():
            raise InputError("--example brings its own recordings. Give it the folder alone.")
        return _example(folder)
    proposal = Proposal(reading=reading)
    if args.recordings:
        left_out: list[str] = []
        people = find_people(args.recordings)
        try:
            proposal = propose(find_recordings(args.recordings, reading, left_out, people), reading)
        except InputError as error:
            raise InputError(with_option(str(error))) from None
        proposal.notes[:0] = left_out
        if people:
            add_people(proposal, people)
    is_whole = len(args.recordings) == 1 and is_bids(args.recordings[0]) and proposal.is_uniform
    source = drafting.path_from(folder, args.recordings[0]) if is_whole else drafting.SHEET
    texts = {
        config: drafting.config_text(
            proposal, drafting.study_name(folder), source, _analyses(proposal), folder
        )
    }
    if not is_whole:
        texts[sheet] = drafting.sheet_text(proposal, folder)
    config.parent.mkdir(parents=True, exist_ok=True)
    for file, text in texts.items():
        with file.open("x", encoding="utf-8") as stream:
            stream.write(text)

    print(f"Wrote {' and '.join(map(str, texts))}.")
    if proposal.rows:
        print("\n".join(_overview(proposal)))
    for guess in (*proposal.guesses, *_peaks(proposal)):
        print(f"Guess: {guess}")
    for note in proposal.notes:
        print(f"Check: {with_option(note)}")
    first = "Look them over" if proposal.conditions else "Fill them in"
    print(f"{first}, then: {_command(folder)}")
    return 0


def _overview(proposal: Proposal) -> Iterator[str]:
    """Yield the lines of a table of people × conditions. Those who lack one are shown first."""
    files = Counter(row.subject for row in proposal.rows)
    groups = {row.subject: row.group for row in proposal.rows}
    names, epochs = list(proposal.conditions), proposal.epochs
    people = "1 person" if len(files) == 1 else f"{len(files)} people"
    kind = "Averages" if set(proposal.forms.values()) == {"averages"} else "Epochs"
    yield f"\n{people} × {len(names)} condition{'s' * (len(names) != 1)}. {kind} found:"
    lacking = [who for who in files if not all(epochs[who, name] for name in names)]
    shown = list(dict.fromkeys([*lacking, *files]))[:MOST_SHOWN]
    # Long names would make the table too wide to read.
    heads = names if len("  ".join(names)) < 80 else [f"({k + 1})" for k in range(len(names))]
    rows = [
        [who, groups[who], str(files[who]), *(str(epochs[who, name] or "–") for name in names)]
        for who in files
        if who in shown
    ]
    head = ["Subject", "Group" * any(groups.values()), "Files", *heads]
    yield from (f"  {line}" for line in table(head, rows, "<<" + ">" * (len(names) + 1)))
    if more := len(files) - len(shown):
        incomplete = max(len(lacking) - MOST_SHOWN, 0)
        yield f"  and {more} more" + f", of whom {incomplete} lack a condition" * bool(incomplete)
    if heads != names:
        yield f"Conditions: {', '.join(map(' '.join, zip(heads, names, strict=True)))}"
    if kind == "Epochs" and any(c.is_steady for c in proposal.conditions.values()):
        yield "Each train of flicker is cut into many epochs."
    for factor in proposal.design.within:
        levels = in_order(
            proposal.in_columns.get(factor) or (r.levels[factor] for r in proposal.rows)
        )
        yield f"Kept apart by {factor}: {first_few(levels, 8)}"
    yield f"Channels: {', '.join(proposal.channels)}\n"


def _peaks(proposal: Proposal) -> Iterator[str]:
    """Say which peaks are sought, since no file tells what the stimulus was."""
    lengths_s = [c.length_s for c in proposal.conditions.values() if c.is_transient]
    if not lengths_s:
        return
    if proposal.channels == [CORNEA]:
        yield (
            "The traces are too short for a VEP, so the peaks sought are N35, P50 and N95, those "
            "of a pattern ERG. For another response, set `preset` or `windows_ms` in `measures`."
        )
        return
    text = "The peaks sought are N75, P100 and N145, those of a pattern-reversal VEP."
    if (ms := 1000 * min(lengths_s)) < PRESETS["pattern"]["N145"][1]:
        yield f"{text} Epochs of {ms:.0f} ms are too short, so set `windows_ms` in `measures`."
    else:
        yield f"{text} For another response, set `preset` or `windows_ms` in `measures`."


def _example(folder: Path) -> int:
    from evokelet.cli.example import write_example

    count = write_example(folder)
    print(f"Wrote a simulated lab to {folder}: a config, a sheet and {count} EDF files.")
    print("It has the VEPs of both eyes of patients and controls. No person was recorded.")
    print(f"Next: {_command(folder)}")
    return 0


def _command(folder: Path) -> str:
    if folder.resolve() == Path.cwd().resolve():
        return "evokelet run"
    if sys.platform == "win32":  # no one line suits both cmd and PowerShell
        return f'cd "{folder}", and evokelet run'
    return f"cd {shlex.quote(str(folder))} && evokelet run"


def _analyses(proposal: Proposal) -> list[str]:
    """Switch on the analyses that propose themselves, and name the others in comments."""
    study = Study(channels=tuple(proposal.channels), conditions=proposal.conditions)
    is_complete = not any(row.run.conditions for row in proposal.rows)
    lines = []
    offered = [one for one in ANALYSES if one.needs_subjects and not one.is_implied]
    for key in dict.fromkeys(one.key for one in offered):
        analysis = next(one for one in offered if one.key == key)
        given = analysis.proposed(study, is_complete)
        lines.append(f"{'' if given else '# '}{key}: {given or '{}'}  # {analysis.gives}")
    return sorted(lines, key=lambda line: line.startswith("#"))
