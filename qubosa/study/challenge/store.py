"""The SQLite file that holds the rounds, and what to say when it fails."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from qubosa import environment
from qubosa.errors import QubosaError

VERSION = 1
# A device is a digest of the token that its browser keeps. `game` goes up at each fresh start.
_SCHEMA = f"""
BEGIN;
CREATE TABLE streets (digest TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE rounds (
    code TEXT PRIMARY KEY, key TEXT NOT NULL, opener TEXT NOT NULL, address TEXT NOT NULL,
    task TEXT NOT NULL, streets TEXT NOT NULL, changed REAL NOT NULL,
    game INTEGER NOT NULL DEFAULT 1, revealed INTEGER NOT NULL DEFAULT 0,
    join_at TEXT NOT NULL DEFAULT ''
);
CREATE TABLE members (
    code TEXT NOT NULL REFERENCES rounds ON DELETE CASCADE, device TEXT NOT NULL,
    player TEXT NOT NULL, name TEXT NOT NULL DEFAULT '', teaches INTEGER NOT NULL DEFAULT 0,
    present INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (code, device)
);
CREATE INDEX members_by_device ON members (device);
CREATE TABLE tries (
    code TEXT NOT NULL REFERENCES rounds ON DELETE CASCADE, game INTEGER NOT NULL,
    device TEXT NOT NULL, choice TEXT NOT NULL, score REAL NOT NULL, made REAL NOT NULL,
    UNIQUE (code, game, device, choice)
);
PRAGMA user_version = {VERSION};
COMMIT;
"""
# With secure_delete, a deleted name does not stay in the file's free pages.
_OPTIONS = "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA synchronous = FULL"

_lock = threading.Lock()


class StoreError(QubosaError):
    """The rounds cannot be read or written."""


def store_path() -> Path:
    return environment.data_folder() / "rounds.sqlite3"


@contextmanager
def transaction() -> Iterator[sqlite3.Connection]:
    """All changes are on disk when the block ends, or none is.

    The file is opened anew each time, so that one which was mended or moved needs no restart.
    """
    path = store_path()
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with _lock, closing(sqlite3.connect(path)) as database, database:
            database.executescript(_OPTIONS)
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise StoreError(f"The rounds in {path} are from a newer qubosa. Update this one.")
            if not version:
                database.executescript(_SCHEMA)
            yield database
    except (OSError, sqlite3.Error, UnicodeError) as error:
        kind = getattr(error, "sqlite_errorname", "")
        if kind == "SQLITE_FULL":
            cause = "The disk is full. Free some space, and try again"
        elif isinstance(error, OSError) or any(
            word in kind for word in ("IOERR", "CANTOPEN", "READONLY", "BUSY", "PERM")
        ):
            cause = (
                f"{path} cannot be written ({getattr(error, 'strerror', None) or error}). Check "
                "that the disk has space, or set QUBOSA_DATA to another folder"
            )
        else:
            cause = f"{path} is damaged. Move it away, and qubosa will begin a new one"
        raise StoreError(
            f"The server cannot store rounds, so nothing was changed. {cause}. The other pages "
            "still work."
        ) from None
