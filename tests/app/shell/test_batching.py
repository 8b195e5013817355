import asyncio
from functools import partial

from vlmc_app.shell.server import Batch


def test_calls_keep_their_order_and_none_is_held_for_good():
    async def run():
        batch, made, late = Batch(asyncio.get_running_loop()), [], asyncio.Event()
        for number in range(3):
            batch.add(partial(made.append, number), can_wait=True)
        await asyncio.sleep(0)
        assert made == []
        batch.add(partial(made.append, 3), can_wait=False)
        await asyncio.sleep(0)
        assert made == [0, 1, 2, 3]
        for _ in range(2):
            batch.add(late.set, can_wait=True)
            await asyncio.wait_for(late.wait(), 30)
            late.clear()

    asyncio.run(run())
