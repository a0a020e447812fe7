import asyncio
from concurrent.futures import Future

from paysched_service.rpc.mailbox import Mailbox


def test_a_slow_reader_misses_old_events_but_never_the_newest():
    async def read_late():
        mailbox, ending = Mailbox(), Future()
        for number in range(10_000):
            mailbox.put(number)
        asyncio.get_running_loop().call_soon(ending.set_result, None)
        return [number async for number in mailbox.read_until(ending)]

    numbers = asyncio.run(read_late())
    assert len(numbers) < 1000
    assert numbers == list(range(numbers[0], 10_000))
