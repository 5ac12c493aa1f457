"""An instrument on a real socket that expects exact bytes and plays back exact replies."""

import socket
import threading

from rig.links.address import parse_address
from rig.links.transport import open_link


class Transcript:
    """`script` holds (message, reply) pairs; the reply is None for a command that has none."""

    def __init__(self, script, terminator="\n"):
        self._script = script
        self._terminator = terminator
        self._heard = []
        self._links = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def connect(self):
        address = parse_address(f"tcp://127.0.0.1:{self._listener.getsockname()[1]}")
        self._links.append(open_link(address, self._terminator, 2))
        return self._links[-1]

    def _serve(self):
        client, _ = self._listener.accept()
        replies = (reply for _, reply in self._script)
        with client, client.makefile("rb") as lines:
            for line in lines:
                self._heard.append(line.decode())
                if (reply := next(replies, None)) is not None:
                    client.sendall((reply + self._terminator).encode())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for link in self._links:
            link.close()
        self._thread.join(5)
        self._listener.close()
        assert self._heard == [message + self._terminator for message, _ in self._script]
