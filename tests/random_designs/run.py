"""Tries seeded random designs on every core: `python -m tests.random_designs.run`. Any fault gives status 1."""

import argparse
import collections
import multiprocessing
import os
import sys
import tempfile
import traceback
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import flexcad as fc
from flexcad.fea.machine import cores
from tests.random_designs.checks import analyzed, check_files
from tests.random_designs.designs import SEED, design, kind_of

REFUSED, FIGURES, LOADED, FAULT = "refused", "figures", "with a payload or a load", "fault"


def outcome(seed, builds, index):
    """What became of one design, as a set of the words above."""
    if index % 500 == 0:
        print(f"at design {index}", file=sys.stderr, flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        try:
            spec = design(seed, index, Path(scratch))
            if builds:
                check_files(fc.load(spec), Path(scratch))
                return {"built"}
            if isinstance(report := analyzed(spec), fc.FlexcadError):
                return {REFUSED}
            return {FIGURES, *[LOADED] * bool(report.part.payload or report.part.load or report.part.cases)}
        except Exception:
            print(f"design {index}, a {kind_of(index)}:\n{traceback.format_exc(-3)}", file=sys.stderr, flush=True)
            return {FAULT}


def in_turn(indices):
    """One design of each part, then another of each, and so on."""
    seen = collections.Counter()

    def turn(index):
        seen[kind_of(index)] += 1
        return seen[kind_of(index)]

    return sorted(indices, key=turn)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--first", type=int, default=0, help="with --count 1, repeats one design")
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--builds", type=int, default=300, help="of those that have figures")
    options = parser.parse_args()
    indices, counts = range(options.first, options.first + options.count), collections.defaultdict(collections.Counter)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(cores(), mp_context=multiprocessing.get_context("spawn")) as pool:
        analyses = dict(zip(indices, pool.map(partial(outcome, options.seed, False), indices)))
        chosen = in_turn([index for index, words in analyses.items() if FIGURES in words])[: options.builds]
        builds = zip(chosen, pool.map(partial(outcome, options.seed, True), chosen))
        for index, words in [*analyses.items(), *builds]:
            for row in (kind_of(index), "all"):
                counts[row].update(words)
    columns = [FIGURES, LOADED, REFUSED, "built", FAULT]
    print(" | ".join(["part", *columns]))
    for row in sorted(counts, key=lambda row: (row == "all", row)):
        print(" | ".join([row, *(str(counts[row][column]) for column in columns)]))
    sys.exit(bool(counts["all"][FAULT]))


if __name__ == "__main__":
    main()
