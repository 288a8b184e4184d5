from .._support.types import Floats, Ids, Offsets

class Layered:
    concurrent: bool
    is_local: bool
    def __init__(
        self, starts: Offsets, nodes: Ids, masses: Floats, charges: Floats, first_repelling: int
    ) -> None: ...
