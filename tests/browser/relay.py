"""A network between a browser and the app, which can fail."""

import socket
import threading
from contextlib import suppress


class Relay:
    """It is "up", "down", or "silent": then it swallows all that is sent, as weak Wi-Fi does."""

    def __init__(self, server):
        self._port, self._state, self._open = server.port, "up", []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def be(self, state):
        self._state = state
        while state == "down" and self._open:
            _hang_up(self._open.pop())

    def close(self):
        self.be("down")
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                try:
                    if self._state == "down":
                        raise ConnectionRefusedError
                    far = socket.create_connection(("127.0.0.1", self._port))
                except OSError:
                    _hang_up(near)
                    continue
                self._open += near, far
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if self._state == "up":
                    target.sendall(data)
        _hang_up(target)


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
