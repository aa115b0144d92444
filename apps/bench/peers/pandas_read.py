# Prints the milliseconds that pandas takes to read one column of a CSV file, without its import.
# Usage: python3 pandas_read.py FILE COLUMN
import sys
import time

import pandas

path, column = sys.argv[1:]
start = time.perf_counter()
pandas.read_csv(path, usecols=[column])
print(1000 * (time.perf_counter() - start))
