"""Released import paths keep working."""

import subprocess
import sys

import pytest

PROGRAM = """
import importlib, sys
import qubosa
from qubosa.moved import MOVED, RENAMED

assert not set(MOVED.values()) & set(sys.modules), "importing qubosa loaded a moved module"
for old, new in MOVED.items():
    exec(f"import {old} as module")
    assert module is importlib.import_module(new) and module.__spec__.name == new, old

for module, names in RENAMED.items():
    for name in names:
        exec(f"from qubosa.{module} import {name}")

from qubosa.network.readers import content
from qubosa.network.readers.ground import survey
assert callable(content.unpack) and callable(survey)
"""


def test_every_old_path_imports_in_a_fresh_process():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_path_that_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import qubosa.network.readers.nothing  # noqa: F401
