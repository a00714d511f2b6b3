import csv
import io
import math

import numpy as np
import pytest

from qubosa.export.tables import rows_to_csv, trace_to_csv
from tests.export.runs import AWKWARD_NAMES, recorded, village


def read(text):
    return list(csv.DictReader(io.StringIO(text, newline=""), strict=True))


@pytest.mark.parametrize("name", [name for name in AWKWARD_NAMES if name != "=1+1"])
def test_text_comes_back_unchanged(name):
    assert read(rows_to_csv([{name: name, "n": 1}])) == [{name: name, "n": "1"}]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+A1", "@SUM(A1)", "\t=1", " \r=1", "\0=1"])
def test_a_formula_is_marked_as_text(text):
    assert read(rows_to_csv([{text: text}])) == [{f"'{text}": f"'{text}"}]


def test_numbers_stay_numbers_with_every_digit():
    values = [-1.5, 0.1 + 0.2, np.float64(-1e-300), np.int32(-7), math.inf, math.nan, None]
    text = rows_to_csv([{"row": row, "value": value} for row, value in enumerate(values)])
    column = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)["value"]
    np.testing.assert_array_equal(column, np.array(values, float))
    assert [row["value"] for row in read(text)][-3:] == ["inf", "", ""]


def test_rows_may_differ_in_their_columns():
    assert read(rows_to_csv([{"a": 1}, {"b": 2}])) == [{"a": "1", "b": ""}, {"a": "", "b": "2"}]
    assert rows_to_csv([]) == ""


def test_half_a_character_can_still_be_saved():
    assert rows_to_csv([{"name": "x\ud800"}]).encode() == b"name\r\nx?\r\n"


@pytest.mark.parametrize("method", ["flip", "multiplier"])
def test_trace_has_a_row_for_each_frame(method):
    _, recording = recorded(village(), method=method)
    rows = read(trace_to_csv(recording))
    assert [(int(row["step"]), float(row["energy"])) for row in rows] == [
        (frame.step, frame.energy) for frame in recording.frames
    ]
    assert float(rows[-1]["best_energy"]) == recording.result.energy
    assert rows[0]["acceptance_rate"] == ""
    assert all(0 <= float(row["acceptance_rate"]) <= 1 for row in rows[1:])
    assert bool(rows[-1]["lower_bound"]) == (method == "multiplier")
