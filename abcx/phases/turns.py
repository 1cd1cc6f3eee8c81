"""How the parts of one recipe that can use a whole cycle well keep out of each other's way."""

from abcx.engine.native.struct import SharedCount
from abcx.phases.part import Settings
from abcx.phases.state import state


class Turns(Settings):
    """Every part that holds one shares its number."""

    cycle_taken: SharedCount = state(dtype=int)  # later parts leave this cycle to the part that has set it
