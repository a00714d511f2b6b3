"""Kernels under a numba that lacks the options which only save time."""

import numba

from qubosa import compiled


def test_an_option_that_numba_has_dropped_is_left_out(monkeypatch):
    monkeypatch.setitem(compiled._SHORTCUTS, "_dropped_since", False)
    double = compiled.inlined(lambda value: 2 * value)
    assert numba.njit(lambda value: double(value) + 1)(3) == 7
