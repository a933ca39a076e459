"""Prints esda's seconds for global and then local Moran, with 999 permutations.

The argument is a file with a row for each site: its value, then its neighbours, numbered from one.
"""

import os
import sys
import time
import warnings
from collections.abc import Callable

import esda
import libpysal
import numpy


def seconds(run: Callable[[int], object]) -> float:
    run(9)  # numba compiles, and the workers start, on the first call.
    start = time.perf_counter()
    run(999)
    return time.perf_counter() - start


warnings.simplefilter("ignore")
table = numpy.loadtxt(sys.argv[1])
values = table[:, 0].copy()
weights = libpysal.weights.W(dict(enumerate((table[:, 1:].astype(int) - 1).tolist())), silence_warnings=True)
weights.transform = "r"


def local(jobs: int) -> float:
    return seconds(lambda draws: esda.Moran_Local(values, weights, permutations=draws, n_jobs=jobs, keep_simulations=False))


print(seconds(lambda draws: esda.Moran(values, weights, permutations=draws)))
print(min(local(1), local(os.cpu_count() or 1)))
