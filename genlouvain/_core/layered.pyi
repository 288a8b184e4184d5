from .._support.types import Floats, Ids, Offsets
from . import Objective

class Layered(Objective):
    def __init__(
        self, starts: Offsets, nodes: Ids, masses: Floats, charges: Floats, first_repelling: int
    ) -> None: ...
