"""Giving each bit a chain of qubits, so that every two coupled bits have chains that touch."""

import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Generator
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from qubosa.errors import QubosaError
from qubosa.qubo.model import Qubo
from qubosa.study.quantum import embedder
from qubosa.study.quantum.chips import Chip

_SHARING = re.compile(r"max qubit fill (\d+)")

Failure = Literal["too many bits", "too many couplings", "deadline", "gave up"]


class Embedding(NamedTuple):
    """The bit that each of the chip's qubits stands for, or −1; or else why there is none."""

    owners: np.ndarray | None
    seconds: float
    failure: Failure | None = None

    @property
    def chain_lengths(self) -> np.ndarray:
        assert self.owners is not None
        return np.bincount(self.owners[self.owners >= 0])


class Search:
    """One search for an embedding. `outcome` is set when `run` has ended by itself."""

    def __init__(self, model: Qubo, chip: Chip, deadline: float, seed: int = 0) -> None:
        self.model, self.chip, self.deadline, self.seed = model, chip, deadline, seed
        self.outcome: Embedding | None = None
        # A sentence on how far minorminer has come.
        self.news = ""
        self.pairs = np.empty((0, 2), np.int32)
        if model.size > chip.qubit_count:
            self.outcome = Embedding(None, 0.0, "too many bits")
            return
        self.pairs = np.column_stack(sparse.triu(model.matrix, k=1).nonzero())
        if len(self.pairs) > len(chip.couplers):
            self.outcome = Embedding(None, 0.0, "too many couplings")

    @property
    def might_fit(self) -> bool:
        return self.model.size <= self.chip.qubit_count and len(self.pairs) <= len(
            self.chip.couplers
        )

    def run(self) -> Generator[float, None, None]:
        """Yield the share of the deadline that is gone, at once. Closing this ends the process."""
        if self.outcome:
            return
        began = time.monotonic()
        # A pair of a bit with itself tells minorminer of a bit that has no couplings.
        alone = np.setdiff1d(np.arange(self.model.size), self.pairs)
        task = {
            "pairs": [*self.pairs.tolist(), *([bit, bit] for bit in alone.tolist())],
            "couplers": self.chip.couplers.tolist(),
            "seed": self.seed,
            "ends_at": time.time() + self.deadline,
        }
        with tempfile.TemporaryDirectory(prefix="qubosa-", ignore_cleanup_errors=True) as folder:
            question, log = Path(folder, "task"), Path(folder, "log")
            question.write_text(json.dumps(task))
            with question.open("rb") as given, log.open("wb") as written:
                command = [sys.executable, "-P", "-u", embedder.__file__]
                process = subprocess.Popen(command, stdin=given, stdout=written, stderr=written)
            try:
                while process.poll() is None and time.monotonic() - began < self.deadline:
                    self._read_news(log.read_text(errors="replace"))
                    yield (time.monotonic() - began) / self.deadline
                overdue = process.poll() is None
            finally:
                process.kill()
                process.wait()
            text = log.read_text(errors="replace")
        self._read_news(text)
        self.outcome = self._read_answer(text, time.monotonic() - began, overdue)

    def wait(self) -> Embedding:
        """Run to the end in this thread."""
        for _ in self.run():
            time.sleep(0.05)
        assert self.outcome is not None
        return self.outcome

    def _read_news(self, log: str) -> None:
        if "embedding found" in log:
            self.news = "Every bit has a chain; now shortening them."
        elif sharing := _SHARING.findall(log):
            self.news = f"Up to {sharing[-1]} chains still claim one qubit."

    def _read_answer(self, log: str, seconds: float, overdue: bool) -> Embedding:
        _, answered, answer = log.rpartition(embedder.ANSWER)
        if not (answered and answer.endswith("\n")):
            if overdue:
                return Embedding(None, seconds, "deadline")
            last_words = log.strip().rpartition("\n")[2][:200]
            raise QubosaError(f"minorminer ended without an answer. {last_words}")
        if not (chains := json.loads(answer)):
            timed_out = "timed out" in log
            return Embedding(None, seconds, "deadline" if timed_out else "gave up")
        owners = np.full(self.chip.qubit_count, -1)
        for bit, chain in chains:
            owners[chain] = bit
        return Embedding(owners, seconds)
