"""Prints the seconds for 999 permutations of esda's global Moran, esda's local Moran and GeoDa's local Moran.

GeoDa is timed twice: with new draws for each site, and with its table of shared draws. The arguments are a file with a
row for each site (its value, then its neighbours, numbered from one), and the same neighbours as a GAL file.
"""

import os
import sys
import time
import warnings
from collections.abc import Callable

import esda
import libpysal
import numpy
import pygeoda


def seconds(run: Callable[[int], object]) -> float:
    run(9)  # numba compiles, and the workers start, on the first call.
    start = time.perf_counter()
    run(999)
    return time.perf_counter() - start


warnings.simplefilter("ignore")
cores = os.cpu_count() or 1
table = numpy.loadtxt(sys.argv[1])
values = table[:, 0].copy()
weights = libpysal.weights.W(dict(enumerate((table[:, 1:].astype(int) - 1).tolist())), silence_warnings=True)
weights.transform = "r"
geoda_weights = pygeoda.read_gal(sys.argv[2], [str(site + 1) for site in range(len(values))])


def esda_local(jobs: int) -> float:
    return seconds(lambda draws: esda.Moran_Local(values, weights, permutations=draws, n_jobs=jobs, keep_simulations=False))


def geoda_local(method: str) -> float:
    data = values.tolist()
    return seconds(
        lambda draws: pygeoda.local_moran(geoda_weights, data, permutations=draws, permutation_method=method, cpu_threads=cores)
    )


print(seconds(lambda draws: esda.Moran(values, weights, permutations=draws)))
print(min(esda_local(1), esda_local(cores)))
print(geoda_local("complete"))
print(geoda_local("lookup"))
