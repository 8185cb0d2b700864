"""The planted recording as BioSig, Neuroscan, Curry and EGI save it."""

import struct
from datetime import UTC, datetime, timedelta

import numpy as np
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ, pulses


def biosig(path, version=2.51, per_record=1, kind=279, event_hz=SFREQ, names=(), extra=()):
    """Write GDF 2. Each of `extra` is an event's time, code, channel (from 1) and duration."""
    fixed = bytearray(f"GDF {version:.2f}".encode().ljust(256, b"\0"))
    text = b"\0" + b"".join(name.encode() + b"\0" for name in names) + b"\0"
    third = (b"\1" + len(text).to_bytes(3, "little") + text).ljust(256, b"\0")
    struct.pack_into("<H", fixed, 184, 5)
    struct.pack_into("<qIIH", fixed, 236, SAMPLES // per_record, per_record, SFREQ, 3)
    if version >= 2.21:
        struct.pack_into("<d", fixed, 244, per_record / SFREQ)
    columns = [("<u2", 4275), *(("<f8", x) for x in (-3200, 3200, -32000, 32000))]
    fields = b"".join(name.encode().ljust(16, b"\0") for name in NAMES) + bytes(3 * 86)
    fields += b"".join(np.full(3, value, dtype).tobytes() for dtype, value in columns)
    fields += bytes(240) + np.repeat([per_record, kind], 3).astype("<u4").tobytes() + bytes(96)
    steps = np.round(10 * DATA).reshape(3, -1, per_record).transpose(1, 0, 2).ravel()
    body = steps.astype({3: "<i2", 16: "<f4", 279: "<i4"}[kind])
    if kind == 279:
        body = body.view(np.uint8).reshape(-1, 4)[:, :3]
    times, codes, channels, lengths = np.array(
        [*((at / SFREQ, 1, 0, 0) for at in FLASHES), *extra]
    ).T
    table = b"\3" + times.size.to_bytes(3, "little") + struct.pack("<f", event_hz)
    columns = zip((times * event_hz + 1, codes, channels, lengths * event_hz), "4224", strict=True)
    table += b"".join(np.round(x).astype(f"<u{size}").tobytes() for x, size in columns)
    path.write_bytes(fixed + fields + third + body.tobytes() + table)
    return path


def neuroscan(path, width=2, claimed=SAMPLES, restarts=(), flagged=(), kind=2, **quirks):
    """Write a .cnt file in steps of 0.1 µV. An event points just past its sample.

    `flagged` are further events, each a flag and a sample. Quirks: `labels`, `bad` channels, a
    `block` of samples a channel, and a `trailer` of so many bytes between samples and events.
    """
    head, start = bytearray(b"Version 3.0".ljust(900, b"\0")), 900 + 75 * 3
    head[225:245] = b"01/02/20\0\0" + b"10:00:00\0\0"
    block = quirks.get("block", 1)
    steps = np.round(10 * DATA).reshape(3, -1, block).transpose(1, 0, 2)
    body = steps.astype(f"<i{width}").tobytes()
    body += np.random.default_rng(0).bytes(quirks.get("trailer", 0))
    struct.pack_into("<H4xH", head, 370, 3, SFREQ)
    struct.pack_into("<i", head, 864, claimed)
    struct.pack_into("<i4xi", head, 886, start + len(body), block * width if block > 1 else 1)
    for k, name in enumerate(quirks.get("labels", NAMES)):
        channel = bytearray(name.encode().ljust(75, b"\0"))
        channel[14] = k in quirks.get("bad", ())
        struct.pack_into("<ff", channel, 19, 10 * k, 5 + k * k)
        struct.pack_into("<f8xf", channel, 59, 204.8, 0.1)
        head += channel
    events = [(10, 0, at + 1) for at in FLASHES]
    events += [(0, flag << 4, at) for flag, at in [*flagged, *((0xE, at) for at in restarts)]]
    table = b"".join(
        struct.pack("<HBBi11x", code, 0, flag, at if kind == 3 else start + 3 * width * at)
        for code, flag, at in events
    )
    path.write_bytes(head + body + struct.pack("<BII", kind, len(table), 0) + table)
    return path


def ant(path, units):
    """Write ANT Neuro's .cnt with its maker's library. `units` are by label."""
    from antio.libeep import pyeep

    channels = pyeep.create_channel_info()
    for label, unit in units.items():
        pyeep.add_channel(channels, label, "CPz", unit)
    handle = pyeep.write_cnt(str(path), SFREQ, channels, 0)
    pyeep.add_samples(handle, DATA.T.ravel().tolist(), len(units))
    pyeep.close(handle)
    return path


def curry(path, unit="uV", labels=NAMES):
    """Write Curry 8's .cdt, .cdt.dpa and .cdt.cef."""

    def block(name, **facts):
        lines = "".join(f"   {key} = {value}\n" for key, value in facts.items())
        return f"{name} START\n{lines}{name} END\n\n"

    def listed(name, rows):
        lines = "".join(f"{row}\n" for row in rows)
        return block(name, ListNrRows=len(rows)) + f"{name} START_LIST\n{lines}{name} END_LIST\n\n"

    (DATA.T / {"uV": 1, "mV": 1000}[unit]).astype("<f4").tofile(path)
    date = {"StartYear": 2020, "StartMonth": 1, "StartDay": 2, "StartHour": 3, "StartMin": 4}
    header = block(
        "DATA_PARAMETERS",
        **{"DataSampOrder": "SAMP", "AmplifierInfo": "", "FileVersion": 800, "DataFormat": 6},
        **{"NumSamples": SAMPLES, "NumTrials": 1, "NumChannels": 3, **date},
        **{"StartSec": 5, "StartMillisec": 0, "SampleTimeUsec": 4000, "SampleFreqHz": SFREQ},
        TriggerOffsetUsec=0,
        DataByteOrder="INTEL",
    )
    header += block("DEVICE_PARAMETERS", DataUnit=unit, NumChanThisGroup=3)
    header += listed("LABELS", labels)
    header += listed("SENSORS", ["30\t80\t20", "0\t85\t20", "-30\t80\t20"])
    path.with_suffix(".cdt.dpa").write_text(header)
    rows = [f"{at}\t0\t10\t-1\t{at}\t{at}\t0\t0\t0\t0\t0" for at in FLASHES]
    events = listed("NUMBER_LIST", rows) + listed("REMARK_LIST", [""] * len(rows))
    path.with_suffix(".cdt.cef").write_text(events)
    return path


def egi_raw(path, in_steps=False, at=FLASHES):
    """Write simple binary, with a DIN1 that lasts three samples. A step is 1/16 µV."""
    version, bits, extent = (2, 16, 4096) if in_steps else (4, 0, 0)
    facts = (version, 2020, 1, 2, 3, 4, 5, 0, SFREQ, 3, 1, bits, extent, SAMPLES, 1)
    rows = np.vstack([np.round(16 * DATA) if in_steps else DATA, pulses(at)])
    body = rows.T.astype(">i2" if in_steps else ">f4").tobytes()
    path.write_bytes(struct.pack(">i6hi5hih", *facts) + b"DIN1" + body)
    return path


def mff(path, cells=(), segments=()):
    """Write a folder with mffpy: 32 electrodes and VREF, of which the first three are planted.

    `cells` are each event's key `cel#`. The recording is cut evenly into any `segments`, which
    have time 0 at 0.2 s. Each is a category, a status, and a count of trials if it is an average.
    """
    from mffpy import Writer
    from mffpy.bin_writer import BinWriter

    start = datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC)
    signal = BinWriter(sampling_rate=SFREQ, data_type="EEG")
    data = np.vstack([np.resize(DATA, (32, SAMPLES)), 0 * DATA[0]]).astype("f4")
    for k, block in enumerate(np.split(data, len(segments) or 1, axis=1)):
        signal.add_block(block.copy(), offset_us=0 if k else None)
    events = [
        {"beginTime": start + timedelta(seconds=at / SFREQ), "duration": 1000, "code": "DIN1"}
        for at in FLASHES
    ]
    categories, length_us = {}, 10**6 * SAMPLES // SFREQ // (len(segments) or 1)
    for k, (name, status, trials) in enumerate(segments):
        begin = k * length_us
        segment = {"status": status, "beginTime": begin, "endTime": begin + length_us}
        segment |= {"evtBegin": begin + 200_000, "evtEnd": begin + 200_000, "channelStatus": None}
        if trials:
            segment |= {"name": "Average", "keys": {"#seg": {"type": "long", "data": trials}}}
        categories.setdefault(name, []).append(segment)
    writer = Writer(str(path))
    if categories:
        writer.addxml("categories", categories=categories)
    writer.addxml("fileInfo", recordTime=start)
    writer.addxml("eventTrack", "Events_DIN.xml", name="DIN", trackType="EVNT", events=events)
    writer.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    writer.addbin(signal)
    writer.write()
    key = '<key><keyCode>cel#</keyCode><data dataType="short">{}</data></key>'
    content = (path / "Events_DIN.xml").read_text()
    for cell in cells:  # mffpy writes no keys
        content = content.replace("</code><", f"</code> <keys>{key.format(cell)}</keys><", 1)
    (path / "Events_DIN.xml").write_text(content)
    return path
