"""One planted recording, and writers that save it in each format, with the quirks asked for."""

import struct

import mne
import numpy as np

SFREQ = 250
NAMES = ("O1", "Oz", "O2")
FLASHES = np.arange(1, 7) * SFREQ + 13
SAMPLES = 8 * SFREQ
DATA = np.round(np.random.default_rng(5).normal(0, 10, (3, SAMPLES)), 1)  # µV, in steps of 0.1


def noise(channels, samples, seed=0):
    return np.round(np.random.default_rng(seed).normal(0, 10, (channels, samples)), 1)


def pulses(at, value=1, width=3, samples=SAMPLES):
    x = np.zeros(samples)
    for start, level in zip(at, np.broadcast_to(value, len(at)), strict=True):
        x[start : start + width] = level
    return x


def flash_notes(at=FLASHES, label="flash", sfreq=SFREQ):
    return [(sample / sfreq, label) for sample in at]


def _annotation(time_s, label, duration_s=None):
    lasting = "" if duration_s is None else f"\x15{duration_s:g}"
    return f"+{time_s:.6f}{lasting}\x14{label}\x14\0"


def edf(path, data=DATA, labels=NAMES, *, unit="uV", step=0.1, notes=(), sfreq=SFREQ, **quirks):
    """Write EDF+ or BDF+ with records of 1 s. `unit` and `step` may be given for each channel.

    A note is a time and a label, and perhaps a duration.
    Quirks: `starts` of the records, `flag`, `encoding`, `claimed` records, `room` for annotations,
    and the `ending` of a record's time stamp.
    """
    is_bdf, encoding = path.suffix == ".bdf", quirks.get("encoding", "utf-8")
    width, top = (3, 8_000_000) if is_bdf else (2, 32000)
    records, count = len(data[0]) // sfreq, len(labels)
    starts, room = quirks.get("starts", range(records)), quirks.get("room", 1200)
    units, steps = np.broadcast_to(unit, count), np.broadcast_to(step, count)
    columns = [
        (16, [*labels, f"{'B' if is_bdf else 'E'}DF Annotations"]),
        (80, [""] * (count + 1)),
        (8, [*units, ""]),
        (8, [*(f"{-top * s:.7g}" for s in steps), -1]),
        (8, [*(f"{top * s:.7g}" for s in steps), 1]),
        (8, [-top] * (count + 1)),
        (8, [top] * (count + 1)),
        (80, [""] * (count + 1)),
        (8, [*(len(row) // records for row in data), room // width]),
        (32, [""] * (count + 1)),
    ]
    flag, claimed = quirks.get("flag", "EDF+C"), quirks.get("claimed", records)
    fixed = f"{'X X X X':80}{'Startdate X X X X':80}01.01.2000.00.00{256 * (count + 2):<8}"
    fixed += f"{flag:44}{claimed:<8}{1:<8}{count + 1:<4}"
    blocks = [b"\xffBIOSEMI" if is_bdf else b"0".ljust(8), fixed.encode()]
    blocks += [str(cell).encode(encoding).ljust(size) for size, cells in columns for cell in cells]
    for k, start in enumerate(starts):
        for row, size in zip(data, steps, strict=True):
            digital = np.round(np.reshape(row, (records, -1))[k] / size).astype("<i4")
            blocks.append(digital.view(np.uint8).reshape(-1, 4)[:, :width].tobytes())
        following = starts[k + 1] if k + 1 < records else np.inf
        own = [_annotation(*note) for note in notes if start <= note[0] < following]
        stamp = f"+{start}\x14\x14" + quirks.get("ending", "\0")
        blocks.append("".join([stamp, *own]).encode(encoding).ljust(room, b"\0"))
    path.write_bytes(b"".join(blocks))
    return path


def raw(data=DATA, labels=NAMES, kinds="eeg", **options):
    info = mne.create_info(list(labels), SFREQ, kinds)
    made = mne.io.RawArray(1e-6 * data, info, verbose="error", **options)
    return made.set_annotations(mne.Annotations(FLASHES / SFREQ, 0, "10"), verbose="error")


def fif(path, **options):
    raw(**options).save(path, verbose="error")
    return path


def pybv(path, **options):
    from pybv import write_brainvision

    events = np.column_stack([FLASHES, np.full(FLASHES.size, 10)])
    place = {"fname_base": path.stem, "folder_out": path.parent, "events": events}
    write_brainvision(data=1e-6 * DATA, sfreq=SFREQ, ch_names=list(NAMES), **place, **options)
    return path


def brainvision(path, body, common, rest, *, labels=NAMES, unit="µV", marks=(), encoding="utf-8"):
    """Write a header of the test's own round the bytes of a data file."""
    lines = [
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]",
        f"DataFile={path.stem}.dat\nMarkerFile={path.stem}.vmrk\n{common}",
        f"NumberOfChannels={len(labels)}\nSamplingInterval={1e6 / SFREQ:g}\n{rest}",
        "[Channel Infos]",
        *(f"Ch{k + 1}={label},,,{unit}" for k, label in enumerate(labels)),
    ]
    path.write_text("\n".join(lines), encoding, newline="\r\n")
    path.with_suffix(".dat").write_bytes(body)
    marks = [*marks, *(f"Stimulus,S 10,{at + 1},1,0" for at in FLASHES)]
    lines = ["[Marker Infos]", *(f"Mk{k + 1}={mark}" for k, mark in enumerate(marks))]
    path.with_suffix(".vmrk").write_text("\n".join(lines), encoding)
    return path


def eeglab(path, fdt=False, boundaries=(), data=DATA, events=None, **fields):
    """`events` are labels, samples from 0 and lengths; `fields` are added to the data set."""
    from scipy.io import savemat

    events = [("10", at, 0) for at in FLASHES] if events is None else events
    events = [(label, at + 1.0, length) for label, at, length in events]
    events += [("boundary", at + 0.5, np.nan) for at in boundaries]
    if fdt:
        DATA.T.astype("<f4").tofile(path.with_suffix(".fdt"))
    eeg = {
        **{"nbchan": 3, "pnts": data.shape[1], "srate": SFREQ},
        "trials": data.shape[2] if data.ndim == 3 else 1,
        "data": f"{path.stem}.fdt" if fdt else data,
        "chanlocs": np.array([(name,) for name in NAMES], [("labels", "O")]),
        "event": np.array(events, [("type", "O"), ("latency", "O"), ("duration", "O")]),
    }
    savemat(path, {"EEG": eeg | fields}, appendmat=False)
    return path


def eeglabio(path, fmt):
    from eeglabio.raw import export_set

    notes = [["10"] * FLASHES.size, FLASHES / SFREQ, np.zeros(FLASHES.size)]
    export_set(str(path), 1e-6 * DATA, SFREQ, list(NAMES), annotations=notes, fmt=fmt)
    return path


def gdf(path, version=2, unit=b"uV", code=4275):
    def each(kind, value):
        return np.full(3, value, kind).tobytes()

    fixed = bytearray(f"GDF {'1.25' if version == 1 else '2.10'}".encode().ljust(256, b"\0"))
    struct.pack_into("<q", fixed, 184, 1024 if version == 1 else 4)
    struct.pack_into("<qIII", fixed, 236, 8, 1, 1, 3)
    fields = b"".join(name.encode().ljust(16) for name in NAMES) + bytes(240)
    fields += unit.ljust(8) * 3 if version == 1 else unit.ljust(6) * 3 + each("<u2", code)
    digital = "<i8" if version == 1 else "<f8"
    fields += each("<f8", -3200) + each("<f8", 3200) + each(digital, -32000) + each(digital, 32000)
    fields += bytes(240) + each("<i4", SFREQ) + each("<i4", 3) + bytes(96)
    body = np.round(10 * DATA).astype("<i2").reshape(3, 8, SFREQ).transpose(1, 0, 2).tobytes()
    count = FLASHES.size
    if version == 1:
        table = SFREQ.to_bytes(3, "little") + struct.pack("<I", count)
    else:
        table = count.to_bytes(3, "little") + struct.pack("<f", SFREQ)
    table += (FLASHES + 1).astype("<u4").tobytes() + np.full(count, 10, "<u2").tobytes()
    path.write_bytes(fixed + fields + body + b"\1" + table)
    return path


def nihon(path, cuts=(), label=b"10", upper=True):
    """Write a block of samples between each two cuts. One step is 6400/65536 µV."""
    version = b"EEG-1100A V01.00"

    def start():
        content = bytearray(0x17FE)
        content[:16] = content[0x81:0x91] = version
        content[0x91] = 1
        struct.pack_into("<I", content, 0x92, 0x400)
        return content

    eeg, blocks = start(), np.split(DATA, list(cuts), axis=1)
    eeg[0x400 + 17] = len(blocks)
    for k, block in enumerate(blocks):
        struct.pack_into("<I", eeg, 0x400 + 18 + 20 * k, len(eeg))
        head = bytearray(b"\1".ljust(0x27, b"\0"))
        struct.pack_into("<HI", head, 0x1A, SFREQ, 10 * block.shape[1] // SFREQ)
        head[0x26] = 3
        steps = np.vstack([np.round(block * 65536 / 6400) + 32768, np.zeros(block.shape[1])])
        eeg += head + b"".join(bytes([n]).ljust(10, b"\0") for n in (8, 19, 9))
        eeg += steps.T.astype("<u2").tobytes()
    log = start()
    struct.pack_into("<I", log, 0x92 + 22 * 20, 0x800)
    whole = [label.ljust(20, b"\0") + b"0000%02d" % (at // SFREQ) for at in FLASHES]
    parts = [bytes(24) + b"%06d" % (at % SFREQ * 10**6 // SFREQ) for at in FLASHES]
    for address, entries in ((0x400, whole), (0x800, parts)):
        block = b"\1" + version + bytes([0, len(entries), 0])
        block += b"".join(entry.ljust(45, b" ") for entry in entries)
        log[address : address + len(block)] = block
    path.write_bytes(eeg)
    path.with_suffix(".LOG" if upper else ".log").write_bytes(log)
    path.with_suffix(".21E" if upper else ".21e").write_bytes(b"[ELECTRODE]\r\n0019=OZ\r\n\r\n")
    return path


def xdf(
    path, stamps=None, streams=("Amp",), marker_offset=0.0, desc="", others=None, data=DATA, each=""
):
    """Write EEG streams, and a marker stream whose clock is `marker_offset` behind.

    `others` replace that: each is a name, a type, a rate, times, and rows of text or integers.
    `each` replaces the description of the channels.
    """
    stamps = 500 + np.arange(SAMPLES) / SFREQ if stamps is None else stamps

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def stream(number, facts, times, values, offset=0.0):
        key = struct.pack("<I", number)
        pairs = zip(times, values, strict=True)
        samples = b"".join(struct.pack("<Bd", 8, t - offset) + value for t, value in pairs)
        clocks = (struct.pack("<dd", t - offset, offset) for t in (times[0], times[-1]))
        return b"".join(
            [
                chunk(2, key + f"<info>{facts}</info>".encode()),
                chunk(3, key + struct.pack("<BI", 4, len(times)) + samples),
                *(chunk(4, key + clock) for clock in clocks),
                chunk(6, key + b"<info><sample_count>0</sample_count></info>"),
            ]
        )

    def facts(name, kind, count, rate, form):
        return (
            f"<name>{name}</name><type>{kind}</type><channel_count>{count}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate><channel_format>{form}</channel_format>"
        )

    each = each or "".join(
        f"<channel><label>{n}</label><unit>microvolts</unit></channel>" for n in NAMES
    )
    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for k, name in enumerate(streams):
        head = facts(name, "EEG", 3, SFREQ, "float32")
        head += f"<desc><channels>{each}</channels>{desc}</desc>"
        values = [x.astype("<f4").tobytes() for x in data.T * (k + 1)]
        content += stream(k + 1, head, stamps, values)
    if others is None:
        others = [("Cues", "Markers", 0, stamps[FLASHES], [["10"]] * FLASHES.size)]
    for k, (name, kind, rate, times, rows) in enumerate(others):
        if is_text := isinstance(rows[0][0], str):
            values = [b"".join(bytes([1, len(x)]) + x.encode() for x in row) for row in rows]
        else:
            values = [np.array(row, "<i4").tobytes() for row in rows]
        head = facts(name, kind, len(rows[0]), rate, "string" if is_text else "int32")
        content += stream(k + 100, head, times, values, marker_offset)
    path.write_bytes(content)
    return path


def csv_text(stamps=None, head=("time", *NAMES, "marker"), delimiter=",", decimal="."):
    stamps = np.arange(SAMPLES) / SFREQ if stamps is None else stamps
    rows = zip(stamps, DATA.T, pulses(FLASHES, 10, 1), strict=True)
    cells = ([f"{t:.4f}", *(f"{x:.1f}" for x in values), f"{m:.0f}"] for t, values, m in rows)
    lines = (delimiter.join(cell.replace(".", decimal) for cell in row) for row in cells)
    return "\n".join([delimiter.join(head), *lines]) + "\n"


def text(path, content=None, encoding="utf-8"):
    path.write_bytes((csv_text() if content is None else content).encode(encoding))
    return path
