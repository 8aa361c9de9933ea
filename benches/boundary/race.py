"""Races the checked solve of boundary values against SciPy's solve_bvp, and times ten times the intervals.

    python benches/boundary/race.py [--profile PROFILE] [PATTERN]

Ours gets the text and a tolerance. solve_bvp gets analytic Jacobians, and the first mesh and the tolerance that prove
fastest in hindsight. It is raced twice: to our true error, and to the tolerance that we were asked for, which is easier.
An error is the largest at even places and at the case's own, against a tight solve that meets the case's true values.
"""

import argparse
import json
import re
import statistics
import subprocess
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from problems import PROBLEMS, Array, Problem
from scipy.integrate import solve_bvp

CASES = Path("tests/cases/boundary")
TOLERANCES = [1e-6, 1e-9]
REFERENCE_TOLERANCE = 1e-12
# No error below this is asked of solve_bvp, since the reference cannot vouch for it.
LEAST_ERROR = 1e-11
REFERENCE_MISS = 1e-10
EVEN_PLACES = 201
FIRST_MESHES = [3, 6, 11, 21, 41, 81, 161, 321, 641, 1281]
PEER_TOLERANCES = [10 ** (-k / 2) for k in range(25)]
MOST_NODES = 50_000
# The settings that seem fastest are timed again, in turns with ours.
FINALISTS = 3
ROUNDS = 3
PATIENCE = 0.03
LEAST_SPEED_UP = 10
MOST_GROWTH = 12
CHAINS = {
    "long-linear": "y'' = y + cos(x); y(0) = 0; y({0}) = 0; x = 0..{0}",
    "long-cubic": "y'' = y + y^3 + cos(x); y(0) = 0; y({0}) = 0; x = 0..{0}",
}
CHAIN_LENGTHS = [40, 400, 4000]

Settings = tuple[int, float]


class Ours:
    """The process that times our solves."""

    def __init__(self, profile: str) -> None:
        command = ["cargo", "bench", "--quiet", "--locked", "--profile", profile, "--bench", "boundary"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def solve(self, text: str, tol: float, names: list[str], places: Array, patience: float = 0) -> dict[str, Any]:
        assert self.process.stdin and self.process.stdout
        request = {"text": text, "tol": tol, "names": names, "places": places.tolist(), "patience": patience}
        print(json.dumps(request), file=self.process.stdin, flush=True)
        answer: dict[str, Any] = json.loads(self.process.stdout.readline())
        return answer

    def seconds(self, text: str, tol: float) -> float:
        return float(self.solve(text, tol, [], np.empty(0), PATIENCE)["seconds"])


@dataclass
class Truth:
    places: Array
    values: Array
    scales: Array

    def error(self, values: Array) -> float:
        return float(np.max(np.abs(values - self.values) / self.scales))


@dataclass
class Attempt:
    settings: Settings
    seconds: float
    error: float


def truth_of(ours: Ours, case: dict[str, Any], problem: Problem) -> Truth:
    samples = case["samples"]
    places = np.concatenate([[sample["t"] for sample in samples], np.linspace(*problem.span, EVEN_PLACES)])
    values = np.array(ours.solve(case["model"], REFERENCE_TOLERANCE, problem.names, places)["values"])
    scales = np.array([[case["scale"][name]] for name in problem.names])
    known = np.array([[sample["values"][name] for sample in samples] for name in problem.names])
    if Truth(places, known, scales).error(values[:, : len(samples)]) > REFERENCE_MISS:
        raise SystemExit(f"The reference misses the true values of:\n{case['model']}")
    return Truth(places, values, scales)


def run_peer(problem: Problem, settings: Settings) -> tuple[Any, float]:
    """The result of solve_bvp, and its seconds."""
    nodes, tol = settings
    by_constants = [np.zeros((problem.targets.size, len(problem.constants)))] if problem.constants else []
    slopes = (problem.left, problem.right, *by_constants)
    mesh = np.linspace(*problem.span, nodes)
    guess = problem.guess(mesh)
    started = time.perf_counter()
    result = solve_bvp(
        problem.rates,
        lambda a, b, *_: problem.left @ a + problem.right @ b - problem.targets,
        mesh,
        guess,
        p=problem.constants,
        S=problem.singular_term,
        fun_jac=problem.jacobian,
        bc_jac=lambda *_: slopes,
        tol=tol,
        max_nodes=MOST_NODES,
    )
    return result, time.perf_counter() - started


def explore(problem: Problem, truth: Truth) -> list[Attempt]:
    """Each first mesh at ever tighter tolerances, until it fails or has no more to gain."""
    attempts = []
    for nodes in FIRST_MESHES:
        for tol in PEER_TOLERANCES:
            result, seconds = run_peer(problem, (nodes, tol))
            if not result.success:
                break
            error = truth.error(result.sol(truth.places)[: len(problem.names)])
            attempts.append(Attempt((nodes, tol), seconds, error))
            if error <= LEAST_ERROR:
                break
    return attempts


def peer_seconds(problem: Problem, attempts: list[Attempt], error: float) -> float:
    """At its best settings for this error. Infinite if none reaches it."""
    enough = sorted((attempt for attempt in attempts if attempt.error <= error), key=lambda attempt: attempt.seconds)
    # Several tolerances may leave one mesh as it is, and are then one attempt.
    distinct = list({attempt.error: attempt for attempt in enough}.values())
    best = np.inf
    for attempt in distinct[:FINALISTS]:
        deadline = time.perf_counter() + PATIENCE
        while time.perf_counter() < deadline:
            best = min(best, run_peer(problem, attempt.settings)[1])
    return best


def print_table(title: str, rows: list[list[str]]) -> None:
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    print(f"### {title}\n")
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |")
    print()


def spell(number: float, digits: int) -> str:
    return f"{number:.{digits}f}" if np.isfinite(number) else "fails"


def summary(title: str, ratios: dict[str, float]) -> str:
    solved = [ratio for ratio in ratios.values() if np.isfinite(ratio)]
    mean = statistics.geometric_mean(solved) if solved else np.nan
    losses = ", ".join(name for name, ratio in ratios.items() if ratio < 1) or "none"
    verdict = "at least" if mean >= LEAST_SPEED_UP else "UNDER"
    count = f"{len(solved)} of {len(ratios)} cases"
    return f"{title}: {mean:.1f} times as fast over {count}, which is {verdict} {LEAST_SPEED_UP}. Losses: {losses}."


def race(ours: Ours, names: list[str]) -> None:
    cases = {name: json.loads((CASES / f"{name}.json").read_text()) for name in names}
    truths = {name: truth_of(ours, cases[name], PROBLEMS[name]) for name in names}
    attempts = {name: explore(PROBLEMS[name], truths[name]) for name in names}
    for tol in TOLERANCES:
        rows = [["case", "our error", "ours, ms", "SciPy at that error, ms", "ratio", "SciPy at tol, ms", "ratio"]]
        same, asked = {}, {}
        for name in names:
            problem, text, truth = PROBLEMS[name], cases[name]["model"], truths[name]
            answer = ours.solve(text, tol, problem.names, truth.places)
            error = truth.error(np.array(answer["values"]))
            if answer["status"] != "ok" or error > tol:
                raise SystemExit(f"{name} is {answer['status']} at {tol}, with an error of {error:.1e}.")
            goals = [max(error, LEAST_ERROR), tol]
            rounds = [
                [ours.seconds(text, tol), *(peer_seconds(problem, attempts[name], goal) for goal in goals)]
                for _ in range(ROUNDS)
            ]
            own, at_error, at_tol = 1e3 * np.min(rounds, axis=0)
            same[name], asked[name] = at_error / own, at_tol / own
            figures = [spell(own, 3), spell(at_error, 2), spell(same[name], 1), spell(at_tol, 2), spell(asked[name], 1)]
            rows.append([name, f"{error:.0e}", *figures])
        print_table(f"Against solve_bvp of SciPy {scipy.__version__}, at tol {tol:.0e}", rows)
        print(summary("At the same true error (the goal)", same))
        print(summary("If SciPy need only meet tol", asked), end="\n\n")


def scaling(ours: Ours, chain: str) -> None:
    texts = [chain.format(length) for length in CHAIN_LENGTHS]
    answers = [ours.solve(text, TOLERANCES[0], [], np.empty(0)) for text in texts]
    if any(answer["status"] != "ok" for answer in answers):
        raise SystemExit("A long span is not solved.")
    intervals = np.array([answer["intervals"] for answer in answers])
    seconds = np.min([[ours.seconds(text, TOLERANCES[0]) for text in texts] for _ in range(ROUNDS)], axis=0)
    each = seconds / intervals
    growths = 10 * each[1:] / each[:-1]
    columns = zip(CHAIN_LENGTHS, intervals, seconds, ["", *(spell(growth, 1) for growth in growths)], strict=True)
    rows = [[str(length), str(count), spell(1e3 * taken, 2), growth] for length, count, taken, growth in columns]
    print_table(chain.format("L"), [["L", "intervals", "ms", "cost of ten times the intervals"], *rows])
    verdict = "at most" if growths.max() <= MOST_GROWTH else "OVER"
    print(f"Ten times the intervals cost up to {growths.max():.1f} times as much, which is {verdict} {MOST_GROWTH}.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pattern", nargs="?", default="", help="run the cases whose names match")
    parser.add_argument("--profile", default="release", help="Cargo's profile for our solver")
    arguments = parser.parse_args()
    # Poor settings overflow on their way to failing.
    warnings.simplefilter("ignore", RuntimeWarning)
    ours = Ours(arguments.profile)
    if names := [name for name in PROBLEMS if re.search(arguments.pattern, name)]:
        race(ours, names)
    for name, chain in CHAINS.items():
        if re.search(arguments.pattern, name):
            scaling(ours, chain)
    ours.process.communicate()


main()
