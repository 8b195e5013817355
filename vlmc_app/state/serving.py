"""How this server was asked to run. `vlmc open` sets it before the first visitor comes."""

import os
from dataclasses import dataclass, field


@dataclass
class Serving:
    keep: bool = True
    passcode: str = field(default="", repr=False)


# Taken out of the environment, so that the browser that we start does not inherit it.
SERVING = Serving(passcode=os.environ.pop("VLMC_PASSCODE", "").strip())
