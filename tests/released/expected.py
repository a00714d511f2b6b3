"""What the release gave, and a comparison that allows additions."""

import json

import pytest

from tests.released.observe import DATA


def released(name):
    return json.loads((DATA / f"{name}.json").read_text("utf-8"))


def assert_keeps(now, then, where=""):
    """Every key of `then` is in `now` with the same value. Floats may differ by rounding."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where}/{key} is gone"
            assert_keeps(now[key], value, f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for position, pair in enumerate(zip(now, then, strict=True)):
            assert_keeps(*pair, f"{where}/{position}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-9, abs=1e-9), where
    else:
        assert now == then, where
