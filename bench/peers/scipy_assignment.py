"""Times SciPy on a square matrix of raw int32 values. Prints the optimum and the median seconds."""
import statistics
import sys
import time

import numpy
from scipy.optimize import linear_sum_assignment


def main(path: str, size: int) -> None:
    # SciPy computes in float64, so the conversion is kept out of its time.
    costs = numpy.fromfile(path, dtype=numpy.int32).reshape(size, size).astype(numpy.float64)
    times = []
    for _ in range(9):
        began = time.perf_counter()
        rows, columns = linear_sum_assignment(costs)
        times.append(time.perf_counter() - began)
    print(int(costs[rows, columns].sum()), statistics.median(times))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
