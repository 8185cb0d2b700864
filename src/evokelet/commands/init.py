"""`evokelet init`: a commented config and a sample sheet, filled in from the recordings."""

import argparse
import shlex
import sys
from pathlib import Path

from evokelet.analyses.listed import ANALYSES
from evokelet.commands.reading import add_reading_options, reading_from, with_option
from evokelet.errors import InputError, first_few
from evokelet.recordings.settings import Reading
from evokelet.study import drafting
from evokelet.study.finding import find_recordings, is_bids
from evokelet.study.proposal import Proposal, propose
from evokelet.study.settings import Study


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
        if args.recordings or reading != Reading():
            raise InputError("--example brings its own recordings. Give it the folder alone.")
        return _example(folder)
    proposal = Proposal(reading=reading)
    if args.recordings:
        left_out: list[str] = []
        try:
            proposal = propose(find_recordings(args.recordings, reading, left_out), reading)
        except InputError as error:
            raise InputError(with_option(str(error))) from None
        proposal.notes[:0] = left_out
    is_whole = len(args.recordings) == 1 and is_bids(args.recordings[0]) and proposal.is_uniform
    source = drafting.path_from(folder, args.recordings[0]) if is_whole else drafting.SHEET
    texts = {
        config: drafting.config_text(
            proposal, drafting.study_name(folder), source, _analyses(proposal)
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
        subjects = list(dict.fromkeys(row.subject for row in proposal.rows))
        print(f"  Recordings: {len(proposal.rows)}")
        print(f"  Subjects:   {first_few(subjects, 12)}")
        print(f"  Channels:   {', '.join(proposal.channels)}")
        print(f"  Conditions: {', '.join(proposal.conditions) or 'none'}")
    for note in proposal.notes:
        print(f"Check: {with_option(note)}")
    first = "Look them over" if proposal.conditions else "Fill them in"
    print(f"{first}, then: {_command(folder)}")
    return 0


def _example(folder: Path) -> int:
    from evokelet.commands.example import write_example

    count = write_example(folder)
    print(f"Wrote a simulated lab to {folder}: a config, a sheet and {count} EDF files.")
    print("It has the VEPs of both eyes of patients and controls. No person was recorded.")
    print(f"Next: {_command(folder)}")
    return 0


def _command(folder: Path) -> str:
    if sys.platform == "win32":  # no one line suits both cmd and PowerShell
        return f'cd "{folder}", and evokelet run'
    return f"cd {shlex.quote(str(folder))} && evokelet run"


def _analyses(proposal: Proposal) -> list[str]:
    """Switch on the analyses that propose themselves, and name the others in comments."""
    study = Study(channels=tuple(proposal.channels), conditions=proposal.conditions)
    is_complete = not any(row.run.conditions for row in proposal.rows)
    lines = []
    for analysis in (one for one in ANALYSES if one.needs_subjects and not one.is_implied):
        given = analysis.proposed(study, is_complete)
        lines.append(f"{'' if given else '# '}{analysis.name}: {given or '{}'}  # {analysis.gives}")
    return sorted(lines, key=lambda line: line.startswith("#"))
