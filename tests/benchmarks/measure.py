"""Timing, memory and printing."""

import subprocess
import sys
import time

import numpy as np
import pandas as pd


def seconds(function, *args, repeats=1, **options):
    """Return the median time of a call."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function(*args, **options)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def peak_megabytes(code, *arguments):
    """Return the peak resident memory of a new Python process, on Linux."""
    code += "\nprint(*(line for line in open('/proc/self/status') if line.startswith('VmHWM')))"
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return int(subprocess.run(command, capture_output=True, check=True).stdout.split()[-2]) / 1000


def show(rows, digits=4):
    """Print a mapping of rows, or a DataFrame, as a Markdown table."""
    table = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(rows).T
    lines = [["", *table.columns], ["---"] * (table.shape[1] + 1), *table.itertuples(name=None)]
    for line in lines:
        cells = (f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell) for cell in line)
        print(f"| {' | '.join(cells)} |", flush=True)
