"""Rounds, their players and their tries. Each function checks the rights of its device."""

import hashlib
import json
import random
import secrets
import sqlite3
import time
from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from qubosa.errors import QubosaError
from qubosa.network.builder import writable
from qubosa.study.challenge.store import StoreError, store_path, transaction
from qubosa.study.challenge.task import Choice, Task

KEPT_DAYS = 30
MOST_PLAYERS, LONGEST_NAME = 1000, 60
# A class often has one address, so its share is large. See `_make_room`.
ROUNDS_A_DEVICE, ROUNDS_AN_ADDRESS, BYTES_AN_ADDRESS = 20, 2000, 200 * 2**20
CODES = range(10_000, 100_000)
_KINDS = "Brave Bright Calm Clever Eager Friendly Gentle Happy Kind Lucky Quick Wise"
_ANIMALS = "Bear Dolphin Eagle Fox Koala Lion Otter Owl Panda Penguin Tiger Zebra"
NAMES = tuple(map(" ".join, product(_KINDS.split(), _ANIMALS.split())))


class NoRoundError(QubosaError):
    """No round has this code, or none has it any more."""


class Round(NamedTuple):
    code: str
    task: Task
    # The digest of its stored streets.
    streets: str
    game: int
    revealed: bool
    # The address that the teacher chose for the QR code.
    join_at: str
    changed: float

    @property
    def alone(self) -> bool:
        return not self.code.isdecimal()


class Member(NamedTuple):
    # The made-up name for the board, and the one that the student gave.
    player: str
    name: str
    teaches: bool


class Try(NamedTuple):
    player: str
    name: str
    game: int
    choice: Choice
    score: float
    made: float


def digest_of(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def code_alone(device: str) -> str:
    return f"alone-{device[:24]}"


def open_round(
    device: str, address: str, task: Task, streets: bytes, *, alone: bool = False
) -> str:
    with transaction() as database:
        _make_room(database, device, address := digest_of(address), alone=alone)
        taken = {code for (code,) in database.execute("SELECT code FROM rounds")}
        free = (str(code) for code in random.sample(CODES, 200) if str(code) not in taken)
        if not (code := code_alone(device) if alone else next(free, "")):
            raise QubosaError("This server has no code left for another round.")
        if code not in taken:
            digest, key = digest_of(streets), secrets.token_urlsafe(24)
            database.execute("INSERT OR IGNORE INTO streets VALUES (?, ?)", (digest, streets))
            database.execute(
                "INSERT INTO rounds (code, key, opener, address, task, streets, changed) "
                "VALUES (?, ?, ?, ?, ?, ?, ?)",
                (code, key, device, address, task.as_text(), digest, time.time()),
            )
            _enter(database, code, device, teaches=True)
        return code


def find(code: str) -> Round:
    with transaction() as database:
        return _round(database, code)


def streets_of(played: Round) -> bytes:
    with transaction() as database:
        row = database.execute("SELECT content FROM streets WHERE digest = ?", (played.streets,))
        return bytes((row.fetchone() or [b""])[0])


def enter(code: str, device: str, key: str = "") -> Member:
    """Join a round, or come back to it. The key of its private link makes the device a teacher."""
    with transaction() as database:
        if _round(database, code).alone and code != code_alone(device):
            raise _no_round(code)
        if key and not secrets.compare_digest(digest_of(key), digest_of(_key(database, code))):
            raise QubosaError("This private link is not that of this round. Copy it again, whole.")
        return _enter(database, code, device, teaches=bool(key))


def leave(device: str) -> None:
    with transaction() as database:
        database.execute("UPDATE members SET present = 0 WHERE device = ? AND present", (device,))


def rounds_of(device: str, role: str) -> list[Round]:
    """Return the class's round in which a device is "present", or those that it "teaches"."""
    with transaction() as database:
        rows = database.execute(
            "SELECT code FROM members JOIN rounds USING (code) WHERE device = ? AND changed > ? "
            "AND CASE ? WHEN 'present' THEN present ELSE teaches END ORDER BY changed DESC",
            (device, _oldest(), role),
        )
        return [_round(database, code) for (code,) in rows.fetchall() if code.isdecimal()]


def give_name(code: str, device: str, name: str) -> None:
    with transaction() as database:
        database.execute(
            "UPDATE members SET name = ? WHERE code = ? AND device = ?",
            (writable(" ".join(name.split()))[:LONGEST_NAME], code, device),
        )
        _change(database, code)


def is_new_try(code: str, device: str, game: int, choice: Choice) -> bool:
    """Say why a try cannot count. One that counts already is not an error, but is not new."""
    with transaction() as database:
        return _is_new(database, code, device, game, choice)


def add_try(code: str, device: str, game: int, choice: Choice, score: float) -> None:
    with transaction() as database:
        if _is_new(database, code, device, game, choice):
            _enter(database, code, device)
            row = code, game, device, json.dumps(choice), score, time.time()
            database.execute("INSERT INTO tries VALUES (?, ?, ?, ?, ?, ?)", row)
            _change(database, code)


def tries_for(code: str, device: str) -> list[Try]:
    """Return a student's own tries, or for a teacher all, oldest first."""
    with transaction() as database:
        whose = None if _teaches(database, code, device) else device
        rows = database.execute(
            "SELECT player, name, game, choice, score, made FROM tries JOIN members USING "
            "(code, device) WHERE code = ?1 AND (?2 IS NULL OR device = ?2) ORDER BY tries.rowid",
            (code, whose),
        ).fetchall()
    return [Try(*row)._replace(choice=tuple(_parsed(row[3]))) for row in rows]


def totals(played: Round) -> tuple[int, int, float | None]:
    """Return what everyone may know: the numbers of players and of tries, and the best score."""
    with transaction() as database:
        players, tries, best = database.execute(
            "SELECT (SELECT count(*) FROM members WHERE code = ?1 AND NOT teaches), count(*), "
            "min(score) FROM tries WHERE code = ?1 AND game = ?2",
            (played.code, played.game),
        ).fetchone()
    return players, tries, best


def private_key(code: str, device: str) -> str:
    with transaction() as database:
        return _key(_for_teacher(database, code, device), code)


def reveal(code: str, device: str) -> None:
    with transaction() as database:
        _change(_for_teacher(database, code, device), code, "revealed = 1")


def start_again(code: str, device: str) -> None:
    """Clear the board. The earlier tries stay in the results, under their game's number."""
    with transaction() as database:
        _change(_for_teacher(database, code, device), code, "revealed = 0, game = game + 1")


def choose_address(code: str, device: str, address: str) -> None:
    with transaction() as database:
        _change(_for_teacher(database, code, device), code, "join_at = ?", address[:200])


def delete(code: str, device: str) -> None:
    with transaction() as database:
        _delete(_for_teacher(database, code, device), "code = ?", code)


def drop_expired_hourly() -> None:
    """Never return. Names must not stay on disk just because nobody opens another round."""
    while True:
        with suppress(QubosaError, OSError):
            if store_path().exists():
                with transaction() as database:
                    _delete(database, "changed <= ?", _oldest())
        time.sleep(3600)


def _round(database: sqlite3.Connection, code: str) -> Round:
    row = database.execute(
        "SELECT task, streets, game, revealed, join_at, changed FROM rounds WHERE code = ? AND "
        "changed > ?",
        (writable(code), _oldest()),
    ).fetchone()
    if row is None:
        raise _no_round(code)
    return Round(code, Task(**_parsed(row[0])), row[1], row[2], bool(row[3]), *row[4:])


@lru_cache(maxsize=1024)
def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except (TypeError, ValueError):
        raise StoreError("This round is damaged on the server's disk. Open a new one.") from None


def _no_round(code: str) -> NoRoundError:
    return NoRoundError(
        f"There is no round “{code[:20]}”. Check the code on the board. A round ends when its "
        f"teacher deletes it, or {KEPT_DAYS} days after its last change."
    )


def _oldest() -> float:
    return time.time() - KEPT_DAYS * 86_400


def _key(database: sqlite3.Connection, code: str) -> str:
    return str(database.execute("SELECT key FROM rounds WHERE code = ?", (code,)).fetchone()[0])


def _teaches(database: sqlite3.Connection, code: str, device: str) -> bool:
    query = "SELECT 1 FROM members WHERE code = ? AND device = ? AND teaches"
    return bool(database.execute(query, (code, device)).fetchone())


def _for_teacher(database: sqlite3.Connection, code: str, device: str) -> sqlite3.Connection:
    _round(database, code)
    if not _teaches(database, code, device):
        raise QubosaError("Only the teacher of this round can do that.")
    return database


def _change(database: sqlite3.Connection, code: str, more: str = "", *values: object) -> None:
    changes = ", ".join(filter(None, (more, "changed = ?")))
    database.execute(f"UPDATE rounds SET {changes} WHERE code = ?", (*values, time.time(), code))


def _delete(database: sqlite3.Connection, which: str, *values: object) -> int:
    if count := database.execute(f"DELETE FROM rounds WHERE {which}", values).rowcount:
        database.execute("DELETE FROM streets WHERE digest NOT IN (SELECT streets FROM rounds)")
    return count


def _enter(
    database: sqlite3.Connection, code: str, device: str, *, teaches: bool = False
) -> Member:
    """Write only what has changed, so that a round can still be seen when the disk is full."""
    query = "SELECT player, name, teaches, present FROM members WHERE code = ? AND device = ?"
    if not (row := database.execute(query, (code, device)).fetchone()):
        row = _free_name(database, code), "", False, False
        query = "INSERT INTO members (code, device, player) VALUES (?, ?, ?)"
        database.execute(query, (code, device, row[0]))
    if teaches and not row[2]:
        query = "UPDATE members SET teaches = 1 WHERE code = ? AND device = ?"
        database.execute(query, (code, device))
    if not row[3] and code.isdecimal():
        database.execute("UPDATE members SET present = code = ? WHERE device = ?", (code, device))
    return Member(row[0], row[1], teaches or bool(row[2]))


def _free_name(database: sqlite3.Connection, code: str) -> str:
    taken = {
        name for (name,) in database.execute("SELECT player FROM members WHERE code = ?", (code,))
    }
    if len(taken) > MOST_PLAYERS:
        # Whoever fills a round with empty seats must not keep a student out.
        idle = database.execute(
            "DELETE FROM members WHERE rowid = (SELECT max(rowid) FROM members WHERE code = ?1 AND "
            "NOT teaches AND device NOT IN (SELECT device FROM tries WHERE code = ?1))",
            (code,),
        )
        if not idle.rowcount:
            raise QubosaError(f"This round is full: it has {MOST_PLAYERS:,} players.")
    names = set(NAMES) - taken or {f"{name} {n}" for name in NAMES for n in range(2, 10)} - taken
    return random.choice(sorted(names))


def _is_new(
    database: sqlite3.Connection, code: str, device: str, game: int, choice: Choice
) -> bool:
    played = _round(database, code)
    query = "SELECT choice FROM tries WHERE code = ? AND game = ? AND device = ?"
    earlier = [text for (text,) in database.execute(query, (code, game, device))]
    if json.dumps(choice) in earlier:
        return False
    if game != played.game:
        raise QubosaError("The round started again before that try arrived, so it did not count.")
    if played.revealed:
        raise QubosaError("The full map is shown, so no more tries count.")
    if len(earlier) >= played.task.tries:
        raise QubosaError("You have used all your tries.")
    return True


def _make_room(database: sqlite3.Connection, device: str, address: str, *, alone: bool) -> None:
    """Past an address's share, its oldest rounds that no class has played give way."""
    _delete(database, "changed <= ?", _oldest())
    query = "SELECT count(*) FROM rounds WHERE opener = ? AND code != ?"
    if (
        not alone
        and database.execute(query, (device, code_alone(device))).fetchone()[0] >= ROUNDS_A_DEVICE
    ):
        raise QubosaError(f"You have {ROUNDS_A_DEVICE} rounds, which is your share. Delete one.")
    over = (
        "SELECT count(*) >= ?2 OR (SELECT total(length(content)) FROM streets WHERE digest IN "
        "(SELECT streets FROM rounds WHERE address = ?1)) >= ?3 FROM rounds WHERE address = ?1"
    )
    unplayed = (
        "code = (SELECT code FROM rounds AS one WHERE address = ? AND "
        "(SELECT count(DISTINCT device) FROM tries WHERE code = one.code) < 2 "
        "ORDER BY code IN (SELECT code FROM tries), changed)"
    )
    while database.execute(over, (address, ROUNDS_AN_ADDRESS, BYTES_AN_ADDRESS)).fetchone()[0]:
        if not _delete(database, unplayed, address):
            raise QubosaError("Your network has used its share of rounds. Delete an old one.")
