"""A loopback relay in front of a server, for breaking a client's connection at a chosen moment."""

import socket
import threading
from contextlib import contextmanager, suppress


class Relay:
    """While `up` is false it hangs up on every caller. With `losing_answers`, requests arrive but answers do not."""

    def __init__(self, listener, target):
        self.address = f"127.0.0.1:{listener.getsockname()[1]}"
        self.up = True
        self.losing_answers = False
        self._listener = listener
        host, port = target.rsplit(":", 1)
        self._target = (host, int(port))
        self._sockets = []
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        while self._sockets:
            with self._sockets.pop() as end, suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while True:
                caller, _ = self._listener.accept()
                if not self.up:
                    caller.close()
                    continue
                server = socket.create_connection(self._target)
                self._sockets += [caller, server]
                for ends in (caller, server, False), (server, caller, True):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink, answers):
        with suppress(OSError):
            while data := source.recv(2**16):
                if not (answers and self.losing_answers):
                    sink.sendall(data)


@contextmanager
def relay_to(target):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        relay = Relay(listener, target)
        try:
            yield relay
        finally:
            with suppress(OSError):
                listener.shutdown(socket.SHUT_RDWR)
            relay.cut()


@contextmanager
def dead_address():
    """A loopback address that refuses connections. The port is held, so nobody else can take it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"
