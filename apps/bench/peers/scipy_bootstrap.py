"""Times scipy.stats.bootstrap on a mean, at its best batch. Prints the median in milliseconds.

Usage: scipy_bootstrap.py FOLDER RESAMPLES REPEATS
"""

import statistics
import sys
import time

import numpy as np
from scipy.stats import bootstrap

x = np.fromfile(f"{sys.argv[1]}/x")
resamples, repeats = int(sys.argv[2]), int(sys.argv[3])
generator = np.random.default_rng(1)


def milliseconds(count, batch):
    start = time.perf_counter()
    bootstrap((x,), np.mean, n_resamples=count, batch=batch, vectorized=True,
              method="percentile", confidence_level=0.9, random_state=generator)
    return 1000 * (time.perf_counter() - start)


# A short trial finds the best batch, and warms the process.
trial = min(resamples, max(20, 20_000_000 // len(x)))
batches = [b for b in (1, 2, 5, 10, 20, 50, 100, 500, 2000) if b <= trial]
best = min(batches, key=lambda b: min(milliseconds(trial, b) for _ in range(2)))
print(statistics.median(milliseconds(resamples, best) for _ in range(repeats)))
