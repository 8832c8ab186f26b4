"""How hard the engine tries. Apart from it, so that a model can say so without loading Numba."""

from typing import Literal, TypeAlias

Effort: TypeAlias = Literal["swap", "brief", "auto", "exact"]
