"""Removes points from tracks, lines and borders while keeping their distance.

`indices` says which vertices of a line stay, `simplify` returns the simplified arrays or
geometries, and `measure` says what a result costs. Vertices never move.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _crs, _geometries, _native

__all__ = ["Report", "indices", "measure", "simplify"]
__version__: str = _native.VERSION


def indices(
    coords: ArrayLike,
    *,
    dilation: float | None = None,
    points: float | None = None,
    loss: float | None = None,
    offset: float | None = None,
    slack: float | None = None,
    minimize: Literal["loss", "dilation"] | None = None,
    keep: ArrayLike | None = None,
    keep_within: float | None = None,
    geographic: bool | None = None,
    elevation: bool | None = None,
    solver: Literal["exact", "table", "wspd"] | None = "exact",
    epsilon: float | None = None,
) -> NDArray[np.intp]:
    """Return the indices of the vertices of a line that stay, rising from 0 to the last.

    Limits (`dilation`, `offset`) alone ask for the fewest points that meet them. They combine
    with each other and with one budget (`points` or `loss`). Lengths are in metres if the line
    is geographic, and otherwise in its own unit. Other threads run meanwhile, and Ctrl-C stops
    the search.

    Parameters
    ----------
    coords
        Numbers of shape (n, 2) or (n, 3), in any layout.
    dilation
        No edge replaces more than this many times its own length. This does not bound how far
        an edge strays: add `offset` where the shape matters.
    points
        At most this many points; or, between 0 and 1, at most this share of them.
    loss
        At most this share of the length is lost: 0.01 is 1 %.
    offset
        No dropped vertex is farther than this from the edge that replaces it.
    slack
        A length that each edge may drop before its dilation is taken.
    minimize
        What `points` makes least: by default the loss, or the dilation for the other solvers.
    keep
        Vertices that must stay: their indices, a boolean mask, or waypoints of shape (m, 2),
        each of which keeps its nearest vertex if the line passes within `keep_within`.
    keep_within
        100 m by default. Planar waypoints need it.
    geographic
        Whether the columns are longitude and latitude, in that order, in degrees. By default
        they are planar, with a warning if they look like degrees.
    elevation
        Whether a third column counts. By default it does only on planar input.
    solver, epsilon
        "exact" is the one to use. "table" is its quadratic reference. "wspd" is approximate and
        never quadratic; with an `epsilon` below 1/3 it may exceed `dilation` by 1 + `epsilon`.

    Raises
    ------
    ValueError
        The coordinates or the request are unusable, or the budget cannot be met.

    Examples
    --------
    >>> indices([[0, 0], [5, 0], [10, 0], [10, 10], [5, 0]], dilation=1)
    array([0, 2, 3, 4])
    """
    line = _arguments.positions(coords, "coords")
    request = _arguments.request(
        dilation=dilation,
        points=points,
        loss=loss,
        offset=offset,
        slack=slack,
        minimize=minimize,
        keep=keep,
        keep_within=keep_within,
        count=lambda: len(line),
        coordinates=_crs.decide(geographic, lambda: line),
        elevation=elevation,
        solver=solver,
        epsilon=epsilon,
        each=False,
        topology=False,
    )
    return request.indices(line)


def simplify(
    geometry: Any,
    *,
    dilation: float | None = None,
    points: float | None = None,
    loss: float | None = None,
    offset: float | None = None,
    slack: float | None = None,
    minimize: Literal["loss", "dilation"] | None = None,
    keep: Any = None,
    keep_within: float | None = None,
    geographic: bool | None = None,
    elevation: bool | None = None,
    solver: Literal["exact", "table", "wspd"] | None = "exact",
    epsilon: float | None = None,
    each: bool | None = None,
    topology: bool | None = None,
) -> Any:
    """Return `geometry` less the vertices that can go, as the kind of thing that it was.

    The keywords are those of `indices`, but for these.

    Parameters
    ----------
    geometry
        An array or DataFrame of coordinates, a shapely geometry, an array or Series of them, a
        GeoSeries or a GeoDataFrame. A list counts as an array. Points, missing values, and the
        Z and M of the vertices that stay are untouched.
    keep
        Indices and masks count as `shapely.get_coordinates` does. Waypoints may be shapely
        points.
    geographic
        By default a CRS or an SRID decides.
    each
        Whether each geometry gets the budget to itself. By default all share it.
    topology
        Whether polygons keep their shared borders and cross nowhere new. By default they do.

    Raises
    ------
    ValueError
        As for `indices`.

    Examples
    --------
    >>> import shapely
    >>> simplify(shapely.LineString([(0, 0), (50, 1), (100, 0), (100, 100)]), points=3)
    <LINESTRING (0 0, 100 0, 100 100)>
    """
    given = _geometries.unpack(geometry)
    request = _arguments.request(
        dilation=dilation,
        points=points,
        loss=loss,
        offset=offset,
        slack=slack,
        minimize=minimize,
        keep=_geometries.waypoints(keep, given.crs),
        keep_within=keep_within,
        count=given.count,
        coordinates=_crs.decide(geographic, given.sample, given.crs),
        elevation=elevation,
        solver=solver,
        epsilon=epsilon,
        each=bool(each),
        topology=topology is None or bool(topology),
    )
    return given.simplified(request)


@dataclass(frozen=True, kw_only=True)
class Report:
    """The figures of a result, all measured on it."""

    unit: str | None
    """The unit of the lengths: "m", or None for planar coordinates."""
    points_in: int
    """The vertices of the line."""
    points_out: int
    """The vertices that stay."""
    length_in: float
    """The length of the line: geodesic, if it is geographic."""
    length_out: float
    """The length of the result."""
    loss: float
    """The share of the length that is dropped."""
    dilation: float
    """That of the worst edge, after `slack`. It is infinite if an edge of no length drops some."""
    offset: float
    """The greatest distance from a dropped vertex to the edge that replaces it."""
    slack: float
    """The length that each edge may drop before its dilation is taken."""


def measure(
    coords: ArrayLike,
    indices: ArrayLike,
    *,
    geographic: bool | None = None,
    elevation: bool | None = None,
    slack: float | None = None,
) -> Report:
    """Measure the result that keeps some vertices of a line, whichever tool chose them.

    `indices` rises from 0 to the last vertex, or is a boolean mask. The other arguments are
    those of `chainage.indices`.

    Raises
    ------
    ValueError
        The coordinates or the indices are unusable.

    Examples
    --------
    >>> report = measure([[0, 0], [4, 3], [8, 0]], [0, 2])
    >>> report.length_in, report.length_out, round(report.dilation, 9)
    (10.0, 8.0, 1.25)
    """
    line = _arguments.positions(coords, "coords")
    kept = _arguments.vertices(indices, len(line), "indices")
    coordinates = _crs.decide(geographic, lambda: line)
    return Report(**_native.measure(line, kept, coordinates, elevation, slack))
