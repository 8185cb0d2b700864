"""The options that say what a file cannot say of itself, for `inspect` and `init`."""

import argparse
import math

from evokelet.core.errors import InputError
from evokelet.io.channels.units import check_unit
from evokelet.io.settings import ReaderOptions, bits_from
from evokelet.io.text import check_encoding


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add an option for each of a study's `reading` settings."""
    add = parser.add_argument_group("where a file does not say, or says wrongly").add_argument
    add("--unit", help="unit of the stored values: V, mV, uV or nV")
    add("--sfreq-hz", type=float, metavar="HZ", help="sampling rate")
    add("--channel-names", default="", metavar="A,B,…", help="a name for each column or row")
    add("--marker-channel", metavar="NAME", help="channel or column that carries the markers")
    add("--stream", metavar="NAME", help="stream of an XDF file, or array of a .mat file")
    add("--encoding", metavar="NAME", help="code page of text that is not UTF-8, such as cp1251")
    add("--trigger-mask", metavar="BITS", help="bits of the trigger word that count, such as 0xFF")
    add("--marker-gap-ms", type=float, metavar="MS", help="markers closer than this are one")
    add("--columns", metavar="PATTERN", help="a wide export's columns, such as {eye}_{replicate}")


def reading_from(args: argparse.Namespace) -> ReaderOptions:
    """Return the settings that the options give."""
    if args.unit:
        check_unit(args.unit)
    if args.encoding:
        check_encoding(args.encoding)
    if args.sfreq_hz is not None and not 0 < args.sfreq_hz < math.inf:
        raise InputError(f"--sfreq-hz is {args.sfreq_hz:g}. Give a number above 0.")
    mask = None if args.trigger_mask is None else _whole_number(args.trigger_mask)
    reading = ReaderOptions(
        unit=args.unit,
        sfreq_hz=args.sfreq_hz,
        channel_names=tuple(filter(None, map(str.strip, args.channel_names.split(",")))),
        marker_channel=args.marker_channel,
        stream=args.stream,
        encoding=args.encoding,
        trigger_mask=mask,
        marker_gap_ms=args.marker_gap_ms,
        columns=args.columns,
    )
    if reading.columns_fault:
        raise InputError(f"--columns {reading.columns_fault}")
    return reading


def _whole_number(text: str) -> int:
    try:
        return int(bits_from(text))
    except ValueError:
        raise InputError(f"--trigger-mask is '{text}'. Write it as 255, 0xFF or 0b1111.") from None


def with_option(message: str) -> str:
    """Add, to a message that names a `reading` setting, the option that stands for it here."""
    keys = [key for key in vars(ReaderOptions()) if f"`{key}`" in message or f".{key}`" in message]
    options = " and ".join(f"--{key.replace('_', '-')}" for key in keys)
    return f"{message} With this command, use {options}." if options else message
