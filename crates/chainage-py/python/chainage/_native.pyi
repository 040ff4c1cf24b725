from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

__all__ = ["VERSION", "Request", "measure"]

VERSION: str

@final
class Request:
    def __new__(
        cls,
        *,
        dilation: float | None,
        points: int | None,
        share: float | None,
        loss: float | None,
        offset: float | None,
        slack: float | None,
        minimize: str | None,
        coordinates: str,
        elevation: bool | None,
        solver: str | None,
        epsilon: float | None,
        each: bool,
        topology: bool,
        pins: NDArray[np.uintp] | None,
        waypoints: NDArray[np.float64] | None,
        keep_within: float,
    ) -> Self: ...
    def indices(self, coords: NDArray[np.float64]) -> NDArray[np.intp]: ...
    def rows(self, coords: NDArray[np.float64], lengths: NDArray[np.uintp]) -> NDArray[np.intp]: ...
    def wkb(self, geometries: list[bytes | None]) -> list[bytes | None]: ...

def measure(
    coords: NDArray[np.float64],
    indices: NDArray[np.uintp],
    coordinates: str,
    elevation: bool | None,
    slack: float | None,
) -> dict[str, Any]: ...
