"""Q from a file. Its content tells the format, unless the user names one."""

from functools import partial

from qubosa.checks import one_of
from qubosa.errors import NetworkError, SettingError
from qubosa.network.readers.budget import within_budget
from qubosa.network.readers.parsing.content import File, label_of, read_stored, unpack
from qubosa.network.readers.parsing.decoding import decode
from qubosa.qubo.any_qubo import AnyQubo
from qubosa.qubo.matrix_files.arrays import npz_parts, read_bqm, read_json, read_npy, read_npz
from qubosa.qubo.matrix_files.text import TEXT_READERS, read_text


def read_matrix_file(path: File, format: str | None = None) -> AnyQubo:
    """Read a file whole, or say what stops that. The first note says how it was read."""
    if format is not None:
        one_of("The format", format, TEXT_READERS)
    try:
        stored = read_stored(path)
        return within_budget(partial(_read, stored, format), [stored])
    except NetworkError as error:
        # What follows the first sentence is advice about maps.
        cause = str(error).split(". ")[0].rstrip(".") + "."
    except SettingError as error:
        cause = str(error)
    except Exception:  # NumPy and SciPy raise errors of a dozen kinds for a damaged file
        cause = "It is damaged, or cut short."
    # Raised out here, the error does not keep the file's content alive.
    raise SettingError(f"{label_of(path).file_name} cannot be read. {cause}")


def _read(stored: bytes, format: str | None) -> AnyQubo:
    if not format and (parts := npz_parts(stored)):
        return read_npz(parts)
    content = unpack(stored)
    if not format and content.startswith(b"\x93NUMPY"):
        return read_npy(content)
    if not format and content.startswith(b"DIMOD"):
        return read_bqm(content)
    if content.startswith(b"\x80"):
        raise SettingError("It is a pickle, which can run any code. Save Q with numpy.save.")
    try:
        text = decode(content, [])
    except NetworkError as error:
        raise SettingError("It is empty, or is not text.") from error
    del content
    if not format and text[:1000].lstrip()[:1] in ("{", "["):
        return read_json(text)
    return read_text(text, format)
