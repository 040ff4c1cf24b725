"""Brings arguments into the shapes that the native module takes."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

KEEP_WITHIN_METRES = 100.0


def positions(values: ArrayLike, name: str) -> NDArray[np.float64]:
    """Rows of two or three floats in C order, copied only if need be."""
    array = np.asanyarray(values)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(f"{name} must have the shape (n, 2) or (n, 3), not {array.shape}")
    if array.dtype.kind not in "biufO":
        raise ValueError(f"{name} must be real numbers, not {array.dtype}")
    try:
        floats = np.ma.filled(array.astype(np.float64, copy=False), np.nan)
    except (TypeError, OverflowError) as error:
        raise ValueError(f"{name} must be real numbers: {error}") from error
    return np.require(floats, requirements=["C", "ALIGNED", "ENSUREARRAY"])


def vertices(values: ArrayLike, count: int, name: str) -> NDArray[np.uintp]:
    """The indices that `values` would pick of `count` vertices in numpy."""
    array = np.atleast_1d(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "biu"):
        raise ValueError(f"{name} must be a list of integers or a boolean mask")
    if array.dtype.kind == "b":
        if len(array) != count:
            raise ValueError(f"{name} is a mask of {len(array)} values for {count} vertices")
        return np.flatnonzero(array).astype(np.uintp)
    for index in (int(array.min()), int(array.max())) if array.size else ():
        if not -count <= index < count:
            raise ValueError(f"{name} has the index {index}, but there are {count} vertices")
    return (array.astype(np.intp) % max(count, 1)).astype(np.uintp)


def request(
    *,
    points: float | None,
    keep: Any,
    keep_within: float | None,
    count: Callable[[], int],
    coordinates: str,
    **others: Any,
) -> _native.Request:
    """Check a request for input of `count()` vertices."""
    pins = waypoints = None
    if isinstance(keep, set | frozenset):
        keep = list(keep)
    if keep is not None and np.ndim(keep) == 2:
        waypoints = np.ascontiguousarray(positions(keep, "keep")[:, :2])
        if keep_within is None and coordinates == "planar":
            raise ValueError("planar waypoints need keep_within, in the coordinates' own unit")
    elif keep_within is not None:
        raise ValueError("keep_within needs waypoints: a keep of shape (m, 2)")
    elif keep is not None:
        pins = np.sort(vertices(keep, count(), "keep"))
    whole, share = _budget(points)
    return _native.Request(
        points=whole,
        share=share,
        pins=pins,
        waypoints=waypoints,
        keep_within=KEEP_WITHIN_METRES if keep_within is None else keep_within,
        coordinates=coordinates,
        **others,
    )


def _budget(points: float | None) -> tuple[int | None, float | None]:
    """A number of points, or else a share of them."""
    if points is None or 0 < points < 1:
        return None, points
    if not (points >= 0 and points % 1 == 0):
        raise ValueError(f"points must be a whole number or a share below 1, not {points}")
    return min(int(points), sys.maxsize), None
