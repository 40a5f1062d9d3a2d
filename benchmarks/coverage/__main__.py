"""The study's command line."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from benchmarks import coverage
from benchmarks.coverage import alarms, study
from benchmarks.coverage.study import CASES


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.coverage",
        description=coverage.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("methods", nargs="*", metavar="METHOD", help=", ".join(CASES))
    parser.add_argument("--stocks", type=int, default=200, metavar="N", help="for each case")
    parser.add_argument("--alarms", action="store_true", help="tabulate each check's false alarms")
    parser.add_argument("--workers", type=int, metavar="N", help="default: one for each core")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.methods if name not in CASES]:
        parser.error(f"no method {', '.join(unknown)}; choose from {', '.join(CASES)}")
    if arguments.stocks < 1:
        parser.error("--stocks must be at least 1")
    table = alarms.table if arguments.alarms else study.table
    # Each core has a worker, so a worker's linear algebra keeps to one thread.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with ProcessPoolExecutor(arguments.workers, mp_context=get_context("spawn")) as pool:
        spread = partial(pool.map, chunksize=5)
        for line in table(arguments.methods or CASES, arguments.stocks, spread):
            print(line, flush=True)


if __name__ == "__main__":
    main()
