"""The bytes of a path or an upload, unpacked in memory and within the limits."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import NamedTuple, Protocol, TypeAlias

from qubosa.errors import NetworkError
from qubosa.network.readers import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, SUPPORTED_SUFFIXES

_CHUNK_BYTES = 2**22
_MOST_WRAPPINGS = 3
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)")
_SUFFIXES = re.compile(
    "(?:" + "|".join(map(re.escape, (*SUPPORTED_SUFFIXES, ".qubosa", ".xz"))) + ")+$", re.IGNORECASE
)
_UNPACKING_FAULTS = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,  # a zip file with a password, or with an unknown method
    OverflowError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


class Upload(Protocol):
    """An open binary file. Its `name`, if it has one, is only a label."""

    def read(self, size: int = -1, /) -> bytes: ...


File: TypeAlias = str | PathLike[str] | Upload


class Label(NamedTuple):
    """What to call a file in a message, and its network on screen."""

    file_name: str
    stem: str


def label_of(file: File) -> Label:
    given = file if isinstance(file, str | PathLike) else getattr(file, "name", None)
    name = re.split(r"[/\\]", str(given))[-1] if isinstance(given, str | PathLike) else ""
    name = "".join(filter(str.isprintable, name[-200:])) or "The upload"
    return Label(name, _SUFFIXES.sub("", name) or name)


def read_content(file: File) -> bytes:
    """Return a file's bytes. Compression is told from the bytes, not from the name."""
    try:
        content = _read_path(Path(file)) if isinstance(file, str | PathLike) else _read_upload(file)
    except OSError as error:
        raise NetworkError(f"It cannot be opened: {error.strerror or error}.") from error
    return unpack(content)


def unpack(content: bytes) -> bytes:
    """Undo gzip, bzip2, xz or a zip archive of one file."""
    for _ in range(_MOST_WRAPPINGS):
        try:
            if (stream := _unpacker(content)) is None:
                return content
            content = _read_within(stream, MAX_UNPACKED_BYTES, too_large_unpacked())
        except _UNPACKING_FAULTS as error:
            raise NetworkError(
                "It cannot be unpacked: it is damaged, cut short or locked with a password."
            ) from error
    raise NetworkError("It is compressed several times over. Unpack it first.")


def too_large_unpacked() -> NetworkError:
    return _too_large("It unpacks to more than", MAX_UNPACKED_BYTES)


def _too_large(opening: str, limit: int) -> NetworkError:
    return NetworkError(f"{opening} {limit / 2**20:g} MB, which is the limit. Use a smaller area.")


def _read_path(path: Path) -> bytes:
    # Opening a pipe or a device could wait for ever.
    if not path.is_file():
        path.stat()
        raise NetworkError("It is a folder or a device, not a file.")
    with path.open("rb") as stream:
        return _read_upload(stream)


def _read_upload(upload: Upload) -> bytes:
    try:
        # Streamlit hands over the same object on every rerun, already read to its end.
        if isinstance(upload, io.IOBase) and upload.seekable():
            upload.seek(0)
        if not isinstance(upload.read(0), bytes):
            raise NetworkError("It was opened as text. Open it in binary mode ('rb').")
        return _read_within(upload, MAX_FILE_BYTES, _too_large("It is larger than", MAX_FILE_BYTES))
    except ValueError as error:
        raise NetworkError("It is already closed.") from error


def _read_within(stream: Upload, limit: int, refusal: NetworkError) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        content.write(chunk)
        if content.tell() > limit:
            raise refusal
    return content.getvalue()


def _unpacker(content: bytes) -> Upload | None:
    if content.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=io.BytesIO(content))
    if _BZIP2.match(content):
        return bz2.BZ2File(io.BytesIO(content))
    if content.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMAFile(io.BytesIO(content))
    if content.startswith((b"PK\3\4", b"PK\5\6")):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return archive.open(_only_member(archive))
    return None


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [
        member
        for member in archive.infolist()
        if not (member.filename.endswith("/") or re.search(r"(^|/)\.[^./]", member.filename))
    ]
    names = [member.filename.lower() for member in members]
    if "[content_types].xml" in names or "content.xml" in names:
        raise NetworkError("It is a spreadsheet or an office document. Save it as CSV.")
    if any(name.endswith(".shp") for name in names):
        raise NetworkError("It is a shapefile. Export its lines as GeoJSON.")
    if len(members) != 1:
        raise NetworkError(
            f"The archive holds {len(members):,} files. Unpack it and load the network's own."
        )
    if members[0].file_size > MAX_UNPACKED_BYTES:
        raise too_large_unpacked()
    # zipfile unpacks other methods with no bound on the size of one read.
    if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NetworkError("The archive uses an unusual kind of compression. Unpack it first.")
    return members[0]
