"""The `evokelet` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from evokelet.cli.terminal.streams import spell_out
from evokelet.core.errors import InputError

COMMANDS = {
    "init": "write a config and a sample sheet, from your recordings or an example",
    "inspect": "show what a recording holds, as ingest sees it",
    "run": "run the workflow in the current folder; takes Snakemake's options",
    "diff": "show which numbers, settings and inputs differ between two result versions",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    spell_out()
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="evokelet", description="Visual evoked potentials in EEG."
    )
    parser.add_argument("--version", action="version", version=f"evokelet {version('evokelet')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text)
        for name, text in COMMANDS.items()
    }
    try:
        if words[:1] == ["run"]:  # its options are Snakemake's, and pass through unread
            from evokelet.cli.run import run

            return run(words[1:])
        # A command's module is imported only when it is chosen, since some take seconds.
        name = words[0] if words and words[0] in COMMANDS else parser.parse_args(words).command
        command = import_module(f"evokelet.cli.{name}")
        command.add_arguments(parsers[name])
        return int(command.main(parser.parse_args(words)))
    except (InputError, OSError) as error:
        from evokelet.pipeline.remedies import of_error

        text = of_error(error) if isinstance(error, InputError) else error
        print(f"evokelet: {text}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return 130
