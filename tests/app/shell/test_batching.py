import asyncio
from functools import partial

import pytest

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


@pytest.mark.parametrize("can_wait", [False, True])
def test_only_a_closed_loop_may_fail_in_silence(monkeypatch, can_wait):
    def fail(*call):
        raise RuntimeError("broken")

    loop, made = asyncio.new_event_loop(), []
    monkeypatch.setattr(loop, "call_soon_threadsafe", fail)
    with pytest.raises(RuntimeError, match="broken"):
        Batch(loop).add(partial(made.append, 1), can_wait=can_wait)
    monkeypatch.undo()
    loop.close()
    Batch(loop).add(partial(made.append, 2), can_wait=can_wait)
    assert made == []
