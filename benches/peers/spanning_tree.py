"""Times quitefastmst on a file of points. Prints its least seconds and the tree's length."""

import sys
import time

import numpy as np
import quitefastmst


def main(file: str, dimensions: int, threads: int) -> None:
    points = np.fromfile(file, "<f8").reshape(-1, dimensions)
    quitefastmst.omp_set_num_threads(threads)
    times: list[float] = []
    while sum(times) < 1 and len(times) < 15:
        start = time.perf_counter()
        lengths, _ = quitefastmst.mst_euclid(points)
        times.append(time.perf_counter() - start)
    print(min(times), lengths.sum())


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
