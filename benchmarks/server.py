"""The real app in a process of its own, on loopback, for benchmarks and browser tests."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

ROOT = Path(__file__).parent.parent
FROM_SOURCE = (sys.executable, "-m", "streamlit", "run", "app.py")
START_SECONDS = 60


def offline_environment(cache: str) -> dict[str, str]:
    return {"QUBOSA_OFFLINE": "1", "QUBOSA_CACHE": cache, "QUBOSA_DATA": cache}


class AppServer:
    """`with AppServer() as server:` serves `server.url`. The command gets Streamlit's variables."""

    def __init__(
        self,
        environment: Mapping[str, str] | None = None,
        *,
        command: Sequence[str] = FROM_SOURCE,
        folder: Path = ROOT,
    ) -> None:
        self._environment, self._command, self._folder = environment or {}, command, folder

    def __enter__(self) -> Self:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._log = tempfile.TemporaryFile("a+")
        self.start()
        return self

    def start(self) -> None:
        """Also for a fresh start on the same port, after the process was killed."""
        settings = {
            "STREAMLIT_SERVER_PORT": str(self.port),
            "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
            "STREAMLIT_SERVER_HEADLESS": "true",
        }
        self.process = subprocess.Popen(
            self._command,
            cwd=self._folder,
            env={**os.environ, **settings, **self._environment},
            stdout=self._log,
            stderr=subprocess.STDOUT,
        )
        deadline = time.monotonic() + START_SECONDS
        while not self._is_listening():
            if self.process.poll() is not None or time.monotonic() > deadline:
                log = self.log()
                self.__exit__()
                raise RuntimeError(f"The app did not start:\n{log}")
            time.sleep(0.02)

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._log.close()

    def log(self) -> str:
        self._log.seek(0)
        return self._log.read()

    def _is_listening(self) -> bool:
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", self.port)) == 0
