import asyncio
import threading

from paysched_service.errors import ExhaustedError
from paysched_service.jobs.threads import Threads


def test_calls_beyond_the_line_are_refused_while_the_database_hangs():
    async def overload():
        threads, database = Threads(1, most_waiting=2), threading.Event()
        calls = [asyncio.create_task(threads.run(database.wait, 30)) for _ in range(4)]
        await asyncio.wait(calls, return_when=asyncio.FIRST_COMPLETED)
        database.set()
        return [*await asyncio.gather(*calls, return_exceptions=True), await threads.run(database.is_set)]

    assert [type(outcome) for outcome in asyncio.run(overload())] == [bool, bool, bool, ExhaustedError, bool]
