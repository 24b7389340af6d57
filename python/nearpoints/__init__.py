"""Every integer point near a curve, and every rational point on one, by lattice reduction.

A search returns exactly the set that its arguments define, or raises.

>>> import nearpoints
>>> best = max(nearpoints.hall(height=10**16), key=lambda result: result.merit)
>>> best.point[0], best.value
(5853886516781223, 1641843)
"""

from ._native import __version__
from ._progress import Progress
from ._results import IncompleteError, Result, Results
from ._run import merge
from ._searches import cubes, fermat, hall, integers, near, near_arc, points, recognize
from ._theory import Density, density, family

__all__ = [
    "Density",
    "IncompleteError",
    "Progress",
    "Result",
    "Results",
    "__version__",
    "cubes",
    "density",
    "family",
    "fermat",
    "hall",
    "integers",
    "merge",
    "near",
    "near_arc",
    "points",
    "recognize",
]
