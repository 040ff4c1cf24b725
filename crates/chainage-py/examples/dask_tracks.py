"""Simplifies a Parquet table of many tracks on Dask: one row for each fix, in any order."""

import argparse
import contextlib
import itertools
from dataclasses import dataclass
from typing import Any

import chainage
import dask.dataframe as dd
import fsspec
import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

ROW = "__source_row"


@dataclass(frozen=True)
class Job:
    """The keywords for `chainage.indices`, which apply to each track, and the columns' names."""

    goal: dict[str, Any]
    track: str = "track_id"
    time: str = "time"
    lon: str = "lon"
    lat: str = "lat"

    def run(self, source: str, target: str) -> None:
        """Read, simplify and write, on the current Dask cluster."""
        files, folder = fsspec.url_to_fs(target)
        if files.exists(folder):
            raise FileExistsError(f"{target} exists, and old parts would mix with the new")
        fixes = dd.read_parquet(source, index=False)
        for column in (self.track, self.time, self.lon, self.lat):
            if column not in fixes.columns:
                raise ValueError(f"no column {column!r}; there are {list(fixes.columns)}")
        # A track may span partitions, so first bring the rows of each together.
        tracks = fixes.map_partitions(number_rows).shuffle(self.track)
        tracks.map_partitions(self.simplify_numbered).to_parquet(target, write_index=False)

    def simplify_numbered(self, fixes: pd.DataFrame) -> pd.DataFrame:
        """Undo the shuffle's disorder, which would decide between fixes of equal time."""
        return self.simplify(fixes.sort_values(ROW).drop(columns=ROW))

    def simplify(self, fixes: pd.DataFrame) -> pd.DataFrame:
        """The rows that stay of whole tracks. One that lacks a track, time or place stays."""
        fixes = fixes.sort_values([self.track, self.time], kind="stable")
        stays = fixes[[self.track, self.time, self.lon, self.lat]].isna().any(axis=1).to_numpy()
        stays, rows = stays.copy(), np.flatnonzero(~stays)
        places = fixes[[self.lon, self.lat]].iloc[rows].to_numpy(dtype=float)
        numbers, names = pd.factorize(fixes[self.track].iloc[rows])
        starts = np.searchsorted(numbers, np.arange(len(names) + 1))
        for name, (start, end) in zip(names, itertools.pairwise(starts), strict=True):
            try:
                kept = chainage.indices(places[start:end], geographic=True, **self.goal)
            except ValueError as error:
                raise ValueError(f"track {name}: {error}") from error
            stays[rows[start + kept]] = True
        return fixes[stays]


def number_rows(fixes: pd.DataFrame, partition_info: dict[str, Any] | None = None) -> pd.DataFrame:
    """Add each row's place in the source."""
    partition = partition_info["number"] if partition_info else 0
    return fixes.assign(**{ROW: (partition << 32) + np.arange(len(fixes), dtype=np.int64)})


def local_cluster(workers: int | None) -> LocalCluster:
    """Worker processes of one thread each, on loopback."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        env={"RAYON_NUM_THREADS": "1"},
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="a Parquet file, or a folder of them")
    parser.add_argument("target", help="a new folder for the result")
    goals = ("dilation", "offset", "slack", "points", "loss")
    for name in goals:
        parser.add_argument(f"--{name}", type=float, help="as in chainage.indices, for each track")
    columns = ("track", "time", "lon", "lat")
    for name in columns:
        parser.add_argument(f"--{name}", default=getattr(Job, name), help="default: %(default)s")
    parser.add_argument("--scheduler", help="a running cluster's address; default: a local one")
    options = vars(parser.parse_args())

    job = Job({name: options[name] for name in goals}, *(options[name] for name in columns))
    try:
        chainage.indices([], **job.goal)  # Refuse a bad goal before any work is done.
        with contextlib.ExitStack() as stack:
            cluster = options["scheduler"] or stack.enter_context(local_cluster(None))
            stack.enter_context(Client(cluster))
            job.run(options["source"], options["target"])
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
