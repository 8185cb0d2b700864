"""Where electrodes are, by MNE's montages or a file of positions. MNE is imported on first use."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError, did_you_mean
from evokelet.core.evoked import Evokeds
from evokelet.core.labels import channel_name, is_lettered, is_scalp
from evokelet.io.channels import positions
from evokelet.io.channels.electrodes import Electrodes, read_electrodes
from evokelet.io.companions import coordinate_system
from evokelet.io.text import decode

Position = tuple[float, float, float]
"""Metres in MNE's head frame: to the right, to the nose, and up."""

_STANDARD = "colin27_1005"
_FORMER_NAMES = ("standard_", "colin27_")
_TABLES = (".tsv", ".csv", ".xlsx", ".ced")
_BIOSEMI_BY_LAST_BANK = {"D": "biosemi128", "E": "biosemi160", "H": "biosemi256"}
EGI_BY_COUNT = {
    32: "GSN-HydroCel-32",
    64: "GSN-HydroCel-65_1.0",
    128: "GSN-HydroCel-129",
    256: "GSN-HydroCel-257",
}


def site_key(label: str) -> str:
    """Return what a label is looked up by in a montage."""
    return channel_name(label).casefold()


def layout_of(names: Sequence[str]) -> str | None:
    """Return MNE's montage for a cap that is lettered as BioSemi's are, or numbered as EGI's."""
    if is_lettered(names):
        banks = [name[0] for name in names if re.fullmatch(r"[A-H]\d{1,2}", name)]
        return _BIOSEMI_BY_LAST_BANK.get(max(banks))
    sites = (re.fullmatch(r"E[ _-]?(\d{1,3})", name) for name in names)
    last = max((int(site[1]) for site in sites if site), default=0)
    return EGI_BY_COUNT.get(last - last % 2)


def montage_files(montage: str | None) -> list[Path]:
    """Return the files that are read for a `montage`."""
    path = Path(montage or "").expanduser()
    return [file for file in (path, coordinate_system(path)) if file and file.is_file()]


def read_montage(montage: str, notes: list[str] | None = None) -> dict[str, Position]:
    """Return the positions, by `site_key`, of one of MNE's montages or of a file."""
    name = _built_in().get(montage.casefold().replace(*_FORMER_NAMES))
    if name:
        return _standard(name)
    if not (path := Path(montage).expanduser()).is_file():
        known = _built_in().values()
        raise InputError(
            f"`montage` is '{montage}', which is neither a file nor one of MNE's montages."
            f"{did_you_mean(montage, known)} MNE has: {', '.join(known)}."
        )
    table = read_electrodes(path) if _is_table(path) else _through_mne(path)
    notes = [] if notes is None else notes
    return fitted(_by_key(table.labels, table.at), path.name, notes, table.has_frame)


def fitted(
    sites: Mapping[str, Position], whose: str, notes: list[str], has_frame: bool = True
) -> dict[str, Position]:
    """Return positions by `site_key` in metres, and turned as their labels require.

    That goes without saying for a file that states no frame, unless it leaves a doubt.
    """
    if not sites:
        return {}
    names = [key.upper() for key in sites]
    at, usual = positions.in_metres(np.array(list(sites.values()))), usual_places(names)
    if np.isfinite(usual[:, 0]).sum() < 3 and (layout := layout_of(names)):
        usual = usual_places(names, layout)
    if (turn := positions.turn_to_fit(at, usual)) is not None:
        at, is_mirrored = at @ turn, np.linalg.det(turn) < 0
        if has_frame or is_mirrored:
            notes.append(
                f"The positions in {whose} do not agree with their labels, and were "
                f"{'mirrored' if is_mirrored else 'turned'} until they do. If it is the labels "
                "that are wrong, `rename` the channels; if not, give a `montage` that is right."
            )
    elif not has_frame and np.isfinite(usual[:, 0]).sum() < 3 <= len(at):
        notes.append(
            f"Neither {whose} nor its labels say where the nose is, so x was taken to point right "
            "and y to the nose. To settle it, add the positions of NAS, LPA and RPA."
        )
    return _by_key(list(sites), at)


def usual_places(names: Sequence[str], layout: str | None = None) -> Floats:
    """Return names × 3: where a layout has each, or by default the 10–5 system. NaN for none."""
    is_known = [bool(layout) or is_scalp(name) for name in names]
    if not layout and is_lettered(names):  # C3 and F4 are then no 10–10 sites
        is_known = [is_scalp(n) and not re.fullmatch(r"[A-H]\d+", n) for n in names]
    sites = read_montage(layout or _STANDARD) if any(is_known) else {}
    places = [sites.get(site_key(n)) if k else None for n, k in zip(names, is_known, strict=True)]
    return np.array([at or (np.nan,) * 3 for at in places], float).reshape(-1, 3)


@cache
def _built_in() -> dict[str, str]:
    import mne

    return {name.casefold(): name for name in mne.channels.get_builtin_montages()}


@cache
def _standard(name: str) -> dict[str, Position]:
    import mne

    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        sites = mne.channels.transform_to_head(mne.channels.make_standard_montage(name))
    places = sites.get_positions()["ch_pos"]
    return _by_key(list(places), np.array(list(places.values())))


def _is_table(path: Path) -> bool:
    """Tell whether a file lists x, y and z. To MNE, a .txt has two angles."""
    if path.suffix.lower() != ".txt":
        return path.suffix.lower() in _TABLES
    text = decode(path.read_bytes(), None, []).strip()
    return "theta" not in text.casefold() and len(re.split(r"[\s;]+", text.split("\n")[-1])) != 3


def _through_mne(path: Path) -> Electrodes:
    import mne

    ending = path.suffix.lower()
    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        try:
            if ending == ".fif":
                sites = mne.channels.read_dig_fif(path)
            elif ending == ".bvef":
                sites = mne.channels.read_custom_montage(path)
            else:
                lines = decode(path.read_bytes(), None, []).split("\n")
                with TemporaryDirectory() as folder:  # MNE takes neither a BOM nor a blank line
                    copy = Path(folder, f"copy{ending}")
                    copy.write_text("".join(f"{x.strip()}\n" for x in lines if x.strip()), "utf-8")
                    sites = mne.channels.read_custom_montage(copy)
            if has_fiducials := sites.get_positions()["nasion"] is not None:
                sites = mne.channels.transform_to_head(sites)
        except Exception as error:
            raise InputError(
                f"`montage` names {path}, which MNE cannot read as electrode positions ({error}). "
                "Give a file such as .sfp, .elc, .bvef, .loc or .tsv."
            ) from error
    places = sites.get_positions()["ch_pos"]
    places = {label: at for label, at in places.items() if np.isfinite(at).all() and at.any()}
    has_frame = has_fiducials or ending not in (".sfp", ".elc", ".xyz")
    return Electrodes(list(places), np.reshape(list(places.values()), (-1, 3)), has_frame)


def _by_key(labels: Sequence[str], at: Floats) -> dict[str, Position]:
    return {site_key(n): (x, y, z) for n, (x, y, z) in zip(labels, at.tolist(), strict=True)}


def by_name(names: Iterable[str], montage: str | None = None) -> dict[str, Position]:
    """Return the positions of those names that a montage has; by default, the 10–5 system."""
    sites = read_montage(montage or _STANDARD)
    return {name: sites[site_key(name)] for name in names if site_key(name) in sites}


def positions_of(everyone: Sequence[Evokeds]) -> dict[str, list[float]]:
    """Return the electrodes' positions. A derived channel has none, whatever it is called."""
    electrodes = {name for subject in everyone for name in subject.channels}
    electrodes -= {name for subject in everyone for name in subject.derived}
    given = {
        k: list(at)
        for s in reversed(everyone)
        for k, at in s.positions_m.items()
        if k in electrodes
    }
    unplaced = electrodes - set(given) if len(electrodes) > 1 else set()
    return {k: list(at) for k, at in (by_name(unplaced) if unplaced else {}).items()} | given
