"""Times shapely's STRtree with prepared geometries on one map and some files of points.

Prints the seconds to build, and for each file the seconds and the points in a polygon.
"""

import sys
import time
from pathlib import Path

import numpy as np
import shapely


def main(map_file: str, *points_files: str) -> None:
    polygons = shapely.from_wkt(Path(map_file).read_text().splitlines())
    corners = shapely.get_point(shapely.get_exterior_ring(polygons), 0)

    start = time.perf_counter()
    tree = shapely.STRtree(polygons)
    shapely.prepare(polygons)
    # GEOS builds a polygon's index lazily, once it is queried.
    for _ in range(2):
        shapely.intersects(polygons, corners)
    print(time.perf_counter() - start)

    for points_file in points_files:
        x, y = np.fromfile(points_file, "<f8").reshape(-1, 2).T.copy()
        points = shapely.points(x, y)
        start = time.perf_counter()
        asked, candidates = tree.query(points)
        hits = shapely.intersects_xy(polygons[candidates], x[asked], y[asked])
        print(time.perf_counter() - start, np.unique(asked[hits]).size)


if __name__ == "__main__":
    main(*sys.argv[1:])
