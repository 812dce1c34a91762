"""Lists every square, and allocates and fills an array of the same size."""

import sys
import timeit

import numpy as np

import opsquares

values = np.fromfile(sys.argv[1])
count = len(opsquares.find(values))
listing = timeit.repeat(lambda: opsquares.find(values), number=1, repeat=40)
allocating = timeit.repeat(lambda: np.ones(2 * count, np.intp), number=1, repeat=40)
print("Python", count, min(listing), min(allocating))

walk = np.tile(values, 15)
reads = list(walk.reshape(-1, 150).copy())
one = timeit.repeat(lambda: opsquares.find(walk), number=1, repeat=3)
many = timeit.repeat(lambda: opsquares.Collection(reads).find(), number=1, repeat=3)
print("many", "Python", min(one), min(many))
