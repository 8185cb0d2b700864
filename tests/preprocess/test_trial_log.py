"""No trial gets another's row of a log, whatever happened and however it is saved."""

import re
from collections import Counter

import numpy as np
import openpyxl
import pytest

from evokelet.core.errors import InputError
from evokelet.io.events.logs import LogRow, read_log, typed
from evokelet.preprocess.trial_log import Stimuli, join

FAULTS = ("practice", "lost", "clock", "restart", "aborted", "crash", "spurious", "pause")


def stimuli_at(times_s, codes):
    return Stimuli(np.array(times_s), 1.0 * np.diff(times_s), [frozenset([str(c)]) for c in codes])


def as_log(columns):
    rows = zip(*columns.values(), strict=True)
    cells = ({k: str(x) for k, x in zip(columns, row, strict=True)} for row in rows)
    return [LogRow("log.csv", k + 2, row, ".") for k, row in enumerate(cells)]


def session(rng, faults, design, timing, columns):
    """Return a log, the markers, and each marker's true row: −1 if it has none."""
    count = 60
    codes = {
        "random": rng.integers(1, 4, count),
        "oddball": 1 + (rng.random(count) < 0.2),
        "blocked": 1 + np.arange(count) // 15 % 2,
        "alternating": 1 + np.arange(count) % 2,
        "one": np.ones(count, int),
    }[design]
    spread = {"constant": 0, "slight": 0.05, "jittered": 0.5, "wide": 3}[timing]
    steps = 1 + spread * rng.random(count)
    has_marker, has_row = np.ones((2, count), bool)
    if "practice" in faults:
        has_marker[: (k := rng.integers(1, 9))] = False
        steps[k] += 20 * rng.integers(2)
    if "aborted" in faults:  # the program was started again, and wrote over its log
        has_row[: (k := rng.integers(9, 15))] = False
        steps[k] += 30.3
    if "lost" in faults:
        has_marker[rng.choice(count, rng.integers(1, 5))] = False
    if "crash" in faults:
        has_row[-rng.integers(1, 9) :] = False
    if "spurious" in faults:
        has_row[rng.integers(count)] = False
    steps[(half := rng.integers(20, 40))] += 41.7 * bool({"restart", "pause"} & set(faults))
    shown, is_late = np.cumsum(steps), np.arange(count) >= half
    marked = shown * (1 + 5e-4 * ("clock" in faults)) - 25.1 * is_late * ("pause" in faults)
    logged = shown + rng.uniform(0, 500) + rng.uniform(-0.008, 0.008, count)
    logged -= (logged[half] - 5) * is_late * ("restart" in faults)
    fixation = np.r_[logged[0] - 0.5, logged[:-1] + 0.4]  # it keeps time with the trial before
    every = {"trial": np.arange(count), "correct": rng.integers(0, 2, count), "trigger": codes}
    every |= {"fix_started": fixation, "image_started": logged}
    names = ["trial", "correct", *["trigger"] * ("codes" in columns)]
    names += ["fix_started", "image_started"] * ("times" in columns)
    truth = np.where(has_row, np.cumsum(has_row) - 1, -1)[has_marker]
    log = as_log({name: every[name][has_row] for name in names})
    return log, stimuli_at(marked[has_marker], codes[has_marker]), truth


def outcomes(sessions, seed=0):
    """Count sessions by their faults and kind, and by what became of them."""
    rng, counts = np.random.default_rng(seed), Counter()
    for _ in range(sessions):
        faults = tuple(sorted(rng.choice(FAULTS, rng.integers(0, 4), replace=False).tolist()))
        design = str(rng.choice(["random", "oddball", "blocked", "alternating", "one"]))
        timing = str(rng.choice(["constant", "slight", "jittered", "wide"]))
        columns = str(rng.choice(["codes", "times", "codes and times"]))
        log, stimuli, truth = session(rng, faults, design, timing, columns)
        try:
            rows, warning = join(log, stimuli)
        except InputError:
            result = "refused"
        else:
            result = "whole" if (rows == truth).all() else "part"
            if ((rows >= 0) & (rows != truth)).any():
                result = "wrong, warned" if warning else "wrong"
            assert warning or (rows >= 0).all()
        counts[faults, design, timing, columns, result] += 1
    return counts


def test_no_trial_gets_another_s_row():
    counts, usual = outcomes(300), {"practice", "lost", "clock", "restart", "pause"}
    assert not [key for key in counts if key[-1].startswith("wrong")]
    timed = [k for k in counts if set(k[0]) <= usual and k[2:4] == ("jittered", "codes and times")]
    assert len(timed) > 3 and {key[-1] for key in timed} == {"whole"}


def test_a_lost_trigger_among_equal_codes_is_placed_by_the_hole_that_it_leaves():
    log = as_log({"trigger": [2, 1, 1, 1, 1, 2, 1, 2]})
    rows, warning = join(log, stimuli_at([0, 1, 2, 4, 5, 6, 7], [2, 1, 1, 1, 2, 1, 2]))
    assert (rows.tolist(), warning) == ([0, 1, 2, 4, 5, 6, 7], "")


MIXED = [2, 1, 1, 3, 2, 3, 3, 1, 2, 2, 1, 3, 1, 1, 2, 3, 2, 1, 3, 3, 2, 1, 2, 3]


@pytest.mark.parametrize(
    ("logged", "marked", "times_s"),
    [
        ([1] * 20, [1] * 20, np.cumsum([1, 3, 2, 4] * 5)),
        ([1, 2] * 10, [1, 2] * 10, np.arange(20)),  # two practice rows, and the log ends early
        (MIXED, MIXED, np.delete(np.arange(25), 12)),  # the 13th is lost, and the 15th has no row
        ([1, 2] * 15, [1, 2] * 4 + [2, 1] * 5 + [1, 2] * 5, np.delete(np.arange(30), [8, 19])),
    ],
)
def test_codes_that_could_hide_a_marker_with_no_row_are_refused(logged, marked, times_s):
    with pytest.raises(InputError, match="`onset`"):
        join(as_log({"trigger": logged}), stimuli_at(times_s, marked))


def test_codes_alone_give_no_row_to_stimuli_that_practice_could_shift():
    """The first two would fit a row later just as well, if the third had none."""
    marked = [1, 1, 1, *MIXED]
    rows, warning = join(as_log({"trigger": [3, 2, *marked]}), stimuli_at(range(27), marked))
    assert rows.tolist() == [-1] * 3 + [*range(5, 29)] and "delete the rows" in warning
    rows, warning = join(as_log({"trigger": marked}), stimuli_at(range(27), marked))
    assert (rows.tolist(), warning) == ([*range(27)], "")


def test_a_constant_interval_with_a_spare_row_is_refused():
    log = as_log({"onset": np.arange(21.0)})
    with pytest.raises(InputError, match=r"more than one way .* 21 rows for 20 stimuli"):
        join(log, stimuli_at(np.arange(20.0), [1] * 20))


def test_the_row_at_which_codes_part_is_named():
    codes = np.random.default_rng(1).integers(1, 4, 30)
    log = as_log({"trigger": np.r_[codes[:20], codes[20] % 3 + 1, codes[21:]]})
    with pytest.raises(InputError, match=r"part at line 22 of log.csv .* stimulus 21 "):
        join(log, stimuli_at(np.arange(30.0), codes))


def test_a_log_with_nothing_to_check_is_refused():
    with pytest.raises(InputError, match="Name that column `marker` or `onset`"):
        join(as_log({"trial": range(5), "correct": [1] * 5}), stimuli_at(np.arange(5.0), [1] * 5))


ONSETS_S, CODES, RTS_MS = [10.0, 11.5, 12.7, 14.6], [11, 12, 12, 11], [412, None, 388, 1025]
TRIALS = list(zip(ONSETS_S, CODES, RTS_MS, strict=True))


def psychopy(path, separator=",", decimal="."):
    rows = [["trigger", "trials.thisN", "image.started", "key_resp.keys", "key_resp.rt", ""]]
    rows += [["", "", "", "space", "3.1", ""]]
    rows += [
        [c, 0, t, "['left']" if rt else "None", f"[{rt}]" if rt else "", ""] for t, c, rt in TRIALS
    ]
    head, *body = (separator.join(map(str, row)) for row in rows)
    path.write_text("\r\n".join([head, *(x.replace(".", decimal) for x in body)]), "utf-8-sig")
    return "key_resp_rt"


def eprime(path):
    def frame(level, **cells):
        lines = [f"Level: {level}", "*** LogFrame Start ***"]
        lines += [f"{key.replace('_', '.')}: {value}" for key, value in cells.items()]
        return ["\t" * (level - 1) + line for line in [*lines, "*** LogFrame End ***"]]

    lines = ["*** Header Start ***", "LevelName: Session", "Subject: 1", "*** Header End ***"]
    lines += frame(2, Procedure="Practice", Code=12, Stim_OnsetTime=2000, Stim_RT=700)
    for t, code, rt in TRIALS:
        lines += frame(3, Code=code, Stim_OnsetTime=round(1000 * t), Stim_RT=rt or "")
    lines += frame(2, Procedure="Block", Side="left") + frame(1, Subject=1)
    path.write_text("\r\n".join(lines), "utf-16")
    return "stim_rt"


def presentation(path):
    lines = ["Scenario - faces", "Logfile written - 01/02/2020 10:00:00", ""]
    lines += [
        "Subject|Trial|Event Type|Code|Time|TTime|Uncertainty|Duration|Uncertainty|ReqTime",
        "",
    ]
    for t, code, rt in TRIALS:
        lines += [f"s1|1|Picture|{code}|{round(1e4 * t)}|0|1|5000|2|0"]
        lines += [f"s1|1|Response|1|{round(1e4 * t) + 10 * rt}|{10 * rt}|1"] if rt else []
    lines += [
        "",
        "Event Type|Code|Type|Response|RT|RT Uncertainty|Time",
        "Picture|11|hit|1|4120|1|1",
    ]
    path.write_text("\n".join(lines).replace("|", "\t"))
    return "rt_ms"


def workbook(path):
    book = openpyxl.Workbook()
    for row in [["Session 1"], [], ["Onset (s)", "Marker", "RT"], *TRIALS]:
        book.active.append(row)
    book.save(path)
    return "rt"


@pytest.mark.parametrize(
    "write", [psychopy, lambda path: psychopy(path, ";", ","), eprime, presentation, workbook]
)
def test_each_program_s_log_gives_the_same_trials(tmp_path, write):
    column = write(tmp_path / "log")
    log = read_log(tmp_path / "log")
    rows, warning = join(log, stimuli_at(np.array(ONSETS_S) - 7.3, CODES))
    assert [row[column] for row in typed([log[k] for k in rows], [column])] == RTS_MS
    assert not warning


def test_eprime_s_trials_get_their_block_s_attributes(tmp_path):
    eprime(tmp_path / "log")
    assert [row.cells.get("side") for row in read_log(tmp_path / "log")] == [None, *["left"] * 4]


def test_a_binary_log_is_refused_with_what_to_give(tmp_path):
    (path := tmp_path / "a.edat3").write_bytes(bytes(range(256)))
    with pytest.raises(InputError, match=re.escape("Give the .csv or .txt")):
        read_log(path)


def test_numbers_with_spaces_between_their_thousands_are_numbers(tmp_path):
    (path := tmp_path / "a.csv").write_text("marker;rt\n1;1 190,5\n2;651\n")
    assert typed(read_log(path), ["rt"]) == [{"rt": 1190.5}, {"rt": 651}]
