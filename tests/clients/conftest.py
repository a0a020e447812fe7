"""Each test of the Python client runs twice: on the blocking one, and on the asyncio one made to look like it."""

import asyncio
import inspect
from contextlib import ExitStack

import pytest

from paysched_client import AsyncClient, AsyncStream, Client


class Awaited:
    """Runs an asyncio client's or stream's methods to their end."""

    def __init__(self, target, runner):
        self._target, self._runner = target, runner

    def __getattr__(self, name):
        return lambda *args, **kwargs: self.call(getattr(self._target, name), *args, **kwargs)

    def __iter__(self):
        events = aiter(self._target)
        while (event := self.call(anext, events, None)) is not None:
            yield event

    def call(self, function, *args, **kwargs):
        async def inside_the_loop():
            answer = function(*args, **kwargs)
            return await answer if inspect.isawaitable(answer) else answer

        answer = self._runner.run(inside_the_loop())
        return Awaited(answer, self._runner) if isinstance(answer, AsyncClient | AsyncStream) else answer


@pytest.fixture(scope="session")
def runner():
    with asyncio.Runner() as runner:
        yield runner


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request, runner):
    with ExitStack() as clients:

        def connect(*args, **kwargs):
            blocking = request.param == "blocking"
            client = Client(*args, **kwargs) if blocking else Awaited(None, runner).call(AsyncClient, *args, **kwargs)
            clients.callback(client.close)
            return client

        yield connect
