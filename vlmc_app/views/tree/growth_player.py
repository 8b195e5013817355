"""A timeline that plays the on-line tree growing with the sample."""

from vlmc_app.components import component
from vlmc_core.single.online_growth import TreeGrowth


def growth_player(growth: TreeGrowth, key: str) -> None:
    component(__file__)(key=key, data={"frames": growth.frames(), "stableAt": growth.stable_at})
