"""Python files of the user's own, which `--load` names. Nothing from a browser gets here."""

import sys
import traceback
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path

from qubosa.errors import QubosaError, SettingError

# Each file that was asked for, and why it failed, if it did.
LOADED: dict[str, str] = {}


def load_file(name: str | Path) -> None:
    """Run a file, so that it registers its methods, formulations and problems."""
    path = Path(name).resolve()
    LOADED[str(path)] = ""
    loader = SourceFileLoader(f"qubosa_loaded_{len(LOADED)}", str(path))
    spec = spec_from_loader(loader.name, loader)
    assert spec is not None
    # As when it is run by itself, it can import the files beside it.
    sys.path.append(str(path.parent))
    try:
        module = sys.modules[loader.name] = module_from_spec(spec)
        exec(loader.source_to_code(path.read_bytes(), str(path)), vars(module))
    except (Exception, SystemExit) as error:
        LOADED[str(path)] = f"{path.name} could not be loaded. {describe_failure(error)}"
        raise SettingError(LOADED[str(path)]) from None


def failing_line(error: BaseException) -> str:
    """Return the last line of a loaded file that this error passed, or else ""."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append((str(error.filename), error.lineno))
    lines = [f"line {line} of {Path(file).name}" for file, line in places if file in LOADED]
    return lines[-1] if lines else ""


def describe_failure(error: BaseException) -> str:
    what = str(error) if isinstance(error, QubosaError) else f"{type(error).__name__}: {error}"
    what = " ".join(what.split())[:400].rstrip(".")
    return f"It failed on {line}. {what}." if (line := failing_line(error)) else f"{what}."
