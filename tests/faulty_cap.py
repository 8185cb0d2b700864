"""A simulated cap: dipoles in a conducting sphere, with faults planted on top."""

from dataclasses import dataclass, replace
from functools import cache

import mne
import numpy as np
from running import Ran
from signals import eeg, responses

RADIUS = 0.095
CONDITIONS = {"vep": {"marker": "vep", "rate_hz": 2}, "f8": {"marker": "f8", "rate_hz": 8}}
EVERYTHING = {"bad_channels": "interpolate", "eyes": "ica", "epochs": "repair"}


@cache
def head(size):
    """Return the names, and the maps of 150 background sources, the response and a blink."""
    montage = mne.channels.make_standard_montage(f"biosemi{size}", head_size=RADIUS)
    places = montage.get_positions()["ch_pos"]
    sites = np.array(list(places.values()))[:, None]
    rng = np.random.default_rng(0)
    at, along = rng.normal(size=(2, 150, 3))
    at[:, 2] = np.abs(at[:, 2]) - 0.3
    at = np.vstack([0.055 * at / np.linalg.norm(at, axis=1, keepdims=True), [0, -0.05, 0.008]])
    away, outward = sites - at, sites / RADIUS
    far = np.linalg.norm(away, axis=2, keepdims=True)
    edge = (outward + away / far) / (RADIUS * (far + (outward * away).sum(axis=2, keepdims=True)))
    maps = ((2 * away / far**3 + edge) * np.vstack([along, [0, -1, 0]])).sum(axis=2)
    # The eyes lie outside the skull, so their field is that of dipoles in open space.
    away = sites - [[-0.03, 0.065, -0.04], [0.03, 0.065, -0.04]]
    blink = (away @ [0, 0.5, 1] / np.linalg.norm(away, axis=2) ** 3).sum(axis=1)
    background = maps[:, :-1] / np.linalg.norm(maps[:, :-1], axis=1).mean()
    return list(places), background, maps[:, -1] / maps[:, -1].max(), blink / blink.max()


@dataclass(frozen=True)
class Cap:
    """Channels × samples in µV. The last is an EOG channel below the eye, if `has_eog`."""

    names: list
    sfreq: int
    data: np.ndarray
    flashes_s: dict
    blinks_s: tuple = ()
    has_eog: bool = False

    def row(self, name):
        return self.data[self.names.index(name)]

    def with_blinks(self, has_eog=False, seed=0):
        """Add one of about 250 µV every four seconds or so."""
        rng, t = np.random.default_rng(seed), np.arange(self.data.shape[1]) / self.sfreq
        times = 2 + np.cumsum(rng.uniform(2, 6, round(t[-1] / 2)))
        course, times = np.zeros(t.size, np.float32), times[times < t[-1] - 2]
        for at in times:
            near = slice(round((at - 1) * self.sfreq), round((at + 1) * self.sfreq))
            widths = np.where(t[near] < at, 0.05, 0.09)
            course[near] += rng.uniform(180, 320) * np.exp(-(((t[near] - at) / widths) ** 2) / 2)
        data = self.data + np.outer(head(len(self.names))[3].astype(np.float32), course)
        if not has_eog:
            return replace(self, data=data, blinks_s=times)
        data = np.vstack([data, 0.4 * self.row("Fp1") + rng.normal(0, 1, t.size) - 0.8 * course])
        return replace(self, names=[*self.names, "VEOG"], data=data, blinks_s=times, has_eog=True)

    def with_bad_channels(self, noisy="O2", dead="C3"):
        made = replace(self, data=self.data.copy())
        made.row(noisy)[:] += eeg(1, self.data.shape[1] / self.sfreq, 9, 80, 0, self.sfreq)[0]
        made.row(dead)[:] = 0
        return made

    def save(self, path, bads=()):
        kinds = ["eeg"] * (len(self.names) - self.has_eog) + ["eog"] * self.has_eog
        info = mne.create_info(self.names, self.sfreq, kinds)
        info["bads"] = list(bads)
        raw = mne.io.RawArray(1e-6 * self.data, info, verbose="error")
        at, labels = zip(*((t, k) for k, own in self.flashes_s.items() for t in own), strict=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        raw.set_annotations(mne.Annotations(at, 0, labels)).save(path, verbose="error")
        return path


def cap(size=32, seconds=60, seed=0, sfreq=200, noise=1.0, response=1.0):
    """Return two thirds of VEPs and a third of an 8 Hz train, on 1/f noise, alpha and drift."""
    names, background, pattern, _ = head(size)
    turn, rng = round(2 * seconds / 3), np.random.default_rng(seed)
    flashes_s = {"vep": np.arange(2, turn - 1, 0.5), "f8": np.arange(turn, seconds - 2, 1 / 8)}
    course = responses(seconds, np.concatenate(list(flashes_s.values())), sfreq)
    data = np.outer(pattern, response * course).astype(np.float32)
    for k, maps in enumerate(np.split(background, 10, axis=1) if noise else ()):
        data += noise * maps @ eeg(15, seconds, [seed, k], sfreq=sfreq)
    for x in data:
        drift = np.linspace(*rng.normal(0, 300, 2), x.size)
        x += noise * (drift + rng.normal(0, 1.5, x.size))
    return Cap(names, sfreq, data, flashes_s)


def run(folder, recording, *changes, **cleaning):
    """Run one subject, with Oz and O2 against the average, and this `cleaning`."""
    file = recording.save(folder / "a_raw.fif") if isinstance(recording, Cap) else recording
    (sheet := folder / "s.csv").write_text(f"subject,file\na,{file}\n")
    study = {"recordings": str(sheet), "channels": ["Oz", "O2"], "reference": "average"}
    return Ran(folder, study | {"conditions": CONDITIONS, "cleaning": cleaning}, *changes)


def signal(ran, name):
    signal = ran.signal("a")
    return signal.data_uv[signal.channels.index(name)]


def sizes(ran, channel="Oz"):
    """Return the P100 and the three harmonics."""
    peak = ran.peaks.query(f"channel == '{channel}' and component == 'P100'")["amplitude_uv"]
    return np.r_[peak, ran.steady_state.query(f"channel == '{channel}'")["amplitude_uv"]]


def blink_left(ran, twin, blinking, name="Fp1"):
    """Return the RMS of what differs from the twin without blinks, over that of the blinks."""
    near = np.round(blinking.sfreq * np.array(blinking.blinks_s)).astype(int)[:, None]
    near = near + np.arange(-blinking.sfreq // 4, blinking.sfreq // 4)
    own = blinking.row(name) - np.delete(blinking.data, [-1] * blinking.has_eog, 0).mean(axis=0)
    after = signal(ran, name) - signal(twin, name)
    return after[near].std(axis=1).mean() / own[near].mean(axis=0).std()
