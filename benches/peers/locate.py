"""Times shapely's STRtree with prepared geometries on one map and a file of query points.

Prints the seconds to build, the seconds to query, and how many points are in a polygon.
"""

import sys
import time
from pathlib import Path

import numpy as np
import shapely


def main(map_file: str, points_file: str) -> None:
    polygons = shapely.from_wkt(Path(map_file).read_text().splitlines())
    x, y = np.fromfile(points_file, "<f8").reshape(-1, 2).T.copy()
    points = shapely.points(x, y)

    start = time.perf_counter()
    tree = shapely.STRtree(polygons)
    shapely.prepare(polygons)
    # GEOS builds a polygon's index lazily, at its second query.
    corners = shapely.get_point(shapely.get_exterior_ring(polygons), 0)
    for _ in range(2):
        shapely.intersects_xy(polygons, shapely.get_x(corners), shapely.get_y(corners))
    built = time.perf_counter()
    asked, candidates = tree.query(points)
    hits = shapely.intersects_xy(polygons[candidates], x[asked], y[asked])
    done = time.perf_counter()
    print(built - start, done - built, np.unique(asked[hits]).size)


if __name__ == "__main__":
    main(*sys.argv[1:])
