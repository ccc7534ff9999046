#!/usr/bin/env python3
"""Times whole `conslaw --json` runs beside the baseline, and prints ratios and peak memory as Markdown tables.

Usage: tests/bench/run.py [--bin PATH] [--against PATH]
                          [--only searches,targets,general,lattices,symmetries,integrals,classes,reductions,numerics,families,coupled,threads,check,growth,wide,startup]
With --against it only times the polynomial searches beside another build of conslaw.
Needs Linux, GNU time and python-flint. Without --bin it builds the release binary first.
"""

import argparse
import collections
import functools
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from families import families

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
# A short run is repeated until this many seconds are spent, and its median counts.
BUDGET = 3.0
MOST_REPEATS = 15
SEARCHES_PER_BASELINE = 3

NAVIER_STOKES = "space x, y, z; vector u; pde u_t + dot(u, grad(u)) + grad(p) = nu*laplacian(u), div(u) = 0"
SYSTEMS = {
    "kdv": "example kdv",
    "kdv5-lax": "example lax",
    "nls": "example akns",
    "zk": "pde u_t + u*u_x + u_3x + u_x2y",
    "sww": "example sww; assume Omega = 0; weights u = 1, h = 1, Dy = 1",
    "zk3": "pde u_t + u*u_x + u_3x + u_x2y + u_x2z",
}
KONOPELCHENKO = "pde u_y = v_x, u_t = u_3x + 6*b*u*u_x - 3/2*a^2*u^2*u_x + 3*v_y - 3*a*u_x*v"
EULER = "space x, y, z; vector u; pde u_t + dot(u, grad(u)) + grad(p) = 0, div(u) = 0"
# A search, its most time as a share of the baseline's `kdv` rank 40, and its most megabytes.
TARGETS: list[tuple[str, Fraction, int | None]] = [
    ("example sine-gordon; findlaws rank 8", Fraction(1, 100), 150),
    ("example sine-gordon-system; findlaws rank 10", Fraction(1, 50), 150),
    ("example tzitzeica; findlaws rank 8", Fraction(1, 50), 150),
    ("example sine-gordon; findlaws order 7 degree 7", Fraction(1, 4), 1024),
    ("example camassa-holm; findlaws order 4 degree 4 explicit 1", Fraction(1, 100), 150),
    (f"{KONOPELCHENKO}; findlaws rank 5 explicit 2", Fraction(1, 50), 150),
    (f"{EULER}; findlaws order 2 degree 2 explicit 1", Fraction(1, 100), 150),
    ("example maxwell; findlaws order 1 degree 1", Fraction(1, 20), None),
    ("example mhd; findlaws", Fraction(1, 2), 500),
    ("example incompressible; verify (v_x - u_y)^2", Fraction(1, 100), None),
    ("example incompressible; verify u^3", Fraction(1, 100), None),
    (f"{EULER}, s_t + dot(u, grad(s)) = 0; verify dot(curl(u), grad(s))^2", Fraction(1, 100), None),
    ("example kdv7; findlaws rank 2..24", Fraction(1, 10), 150),
    ("example kdv; findlaws general order 6", Fraction(1, 20), 150),
    ("example kdv; findlaws rank 40", Fraction(1, 1000), None),
    ("example kdv; findlaws rank 80", Fraction(1, 3), 700),
    ("example kdv; findlaws rank 100", Fraction(8), 8192),
]
ENZYME_CHAIN = ", ".join(f"A{i} + E <-> C{i} -> A{i + 1} + E" for i in range(1, 150))
# A title, a search, the number of its integrals, and its most time as a share of the same baseline.
INTEGRALS: list[tuple[str, str, int, Fraction]] = [
    ("Lorenz, degree 4", "example lorenz; integrals degree 4", 4, Fraction(1, 4)),
    ("Hénon-Heiles, degree 4", "ode p_2t = -p - 2*p*q, q_2t = -c*q - p^2 + e*q^2; integrals degree 4", 3, Fraction(1, 4)),
    ("Kepler", "example kepler; integrals", 3, Fraction(1, 50)),
    ("SIR", "ode S_t = -b*S*I, I_t = b*S*I - g*I, R_t = g*I; integrals", 2, Fraction(1, 50)),
    ("damped oscillator", "ode y_2t = -a*y_t - b*y; integrals", 3, Fraction(1, 50)),
    ("300 species with 447 rates", f"reactions {ENZYME_CHAIN}; integrals", 2, Fraction(1, 10)),
]
# The most time of a classification, as a share of the same baseline, and its most megabytes.
CLASS_SHARE, CLASS_MEGABYTES = Fraction(1, 10), 200
REDUCTION_SHARE = Fraction(1, 50)
NUMERICS_SHARE = Fraction(1, 10)


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float


def once(command: list[str], output: Path) -> Timing:
    with tempfile.NamedTemporaryFile("r") as memory, output.open("wb") as sink:
        start = time.perf_counter()
        subprocess.run(["time", "-f", "%M", "-o", memory.name, *command], stdout=sink, check=True)
        return Timing(time.perf_counter() - start, int(memory.read()) / 1024)


def measure(command: list[str], output: Path) -> Timing:
    runs = [once(command, output)]
    while sum(run.seconds for run in runs) < BUDGET and len(runs) < MOST_REPEATS:
        runs.append(once(command, output))
    return Timing(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def listed(file: str) -> list[str]:
    return [line for line in (HERE / file).read_text().splitlines() if not line.startswith("#")]


def table(titles: list[str], rows: Iterator[list[object]]) -> None:
    for row in itertools.chain([titles, ["---"] * len(titles)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def shown(timing: Timing) -> str:
    return f"{timing.seconds:.3g} s, {timing.megabytes:.0f} MB"


def as_share(share: float) -> str:
    if share >= 1:
        return f"{share:.1f}"
    return f"1/{1 / share:.1f}" if share > 0.1 else f"1/{1 / share:.0f}"


class Bench:
    def __init__(self, binary: str, folder: Path) -> None:
        self.binary, self.script, self.output = binary, folder / "bench.law", folder / "output"

    def conslaw(self, statements: str, *flags: str) -> Timing:
        self.script.write_text(statements)
        return measure([self.binary, "--json", *flags, str(self.script)], self.output)

    def last(self) -> dict:
        with self.output.open("rb") as lines:
            return json.loads(collections.deque(lines, maxlen=1).pop())

    def completed(self, statements: str) -> Timing:
        ours = self.conslaw(statements)
        if not self.last().get("complete", True):
            raise SystemExit(f"{statements}: the search is not complete")
        return ours

    def slowest(self, file: str) -> Timing:
        return max(map(self.completed, listed(file)), key=lambda timing: timing.seconds)

    def search(self, name: str, rank: int, *flags: str) -> Timing:
        return self.conslaw(f"{SYSTEMS[name]}; findlaws rank {rank}", *flags)

    @functools.cache
    def baseline(self, name: str, rank: int) -> tuple[Timing, int]:
        """Its time, and the number of laws that it found."""
        timing = measure([sys.executable, str(HERE / "baseline.py"), name, str(rank)], self.output)
        return timing, int(self.output.read_text().splitlines()[0].split()[-2])

    def searches(self) -> None:
        def row(name: str, rank: int) -> list[object]:
            (theirs, count), ours = self.baseline(name, rank), self.search(name, rank)
            if count != len(self.last()["laws"]):
                raise SystemExit(f"{name} rank {rank}: the baseline finds {count} laws, and conslaw does not")
            return [f"`{name}` rank {rank}", shown(theirs), shown(ours), f"{theirs.seconds / ours.seconds:.0f}"]

        cases = [("kdv", 40), ("kdv5-lax", 36), ("nls", 14), ("zk", 20), ("sww", 6)]
        table(["search", "baseline", "conslaw", "times faster"], itertools.starmap(row, cases))

    def targets(self) -> None:
        """The baseline runs between the searches too, so that one slow spell of the machine does not set every share."""
        timings, baselines = [], []
        for place, (statements, _, _) in enumerate(TARGETS):
            if place % SEARCHES_PER_BASELINE == 0:
                baselines.append(once([sys.executable, str(HERE / "baseline.py"), "kdv", "40"], self.output).seconds)
            timings.append(self.completed(statements))
        unit = statistics.median(baselines)
        print(f"The baseline took {', '.join(f'{seconds:.3g}' for seconds in baselines)} s.\n")

        def row(ours: Timing, statements: str, share: Fraction, megabytes: int | None) -> list[object]:
            reached = ours.seconds / unit
            is_met = reached <= share and (megabytes is None or ours.megabytes <= megabytes)
            title = statements.replace(KONOPELCHENKO, "KD").replace(EULER, "EULER").replace("example ", "")
            target = f"{share}, {megabytes} MB" if megabytes else str(share)
            return [f"`{title}`", shown(ours), as_share(reached), target, "yes" if is_met else "no"]

        rows = (row(ours, *target) for ours, target in zip(timings, TARGETS))
        table(["search", "conslaw", "share", "target", "met"], rows)

    def coupled(self) -> None:
        def is_open(family: str) -> bool:
            command = [self.binary, "--json", "--threads", "1", "-e", f"{family}; findlaws rank 6"]
            return not json.loads(subprocess.run(command, capture_output=True, check=True).stdout.splitlines()[-1])["complete"]

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            verdicts = list(pool.map(is_open, families()))
        table(["families", "with open cases"], iter([[len(verdicts), sum(verdicts)]]))

    def general(self) -> None:
        theirs = self.baseline("kdv", 40)[0]

        def row(title: str, ours: Timing) -> list[object]:
            return [title, shown(ours), f"{ours.seconds / theirs.seconds:.4f}"]

        cases = [("sww", 1), ("camassa-holm", 2), ("zk", 2), ("ll", 2)]
        rows = (row(f"`{name}` order {order}", self.completed(f"example {name}; findlaws general order {order}")) for name, order in cases)
        first = row("the slowest in `tests/bench/general.txt`", self.slowest("general.txt"))
        table(["search", "conslaw", "share of the baseline's `kdv` rank 40"], itertools.chain([first], rows))

    def lattices(self) -> None:
        def row(name: str, rank: int, count: int) -> list[object]:
            theirs, ours = self.baseline("kdv", 40)[0], self.conslaw(f"example {name}; findlaws rank {rank}")
            if sum(law["rank"] == str(rank) for law in self.last()["laws"]) != count:
                raise SystemExit(f"{name} rank {rank}: the search does not find its {count} laws")
            return [f"`{name}` rank {rank}", self.last()["shifts"], shown(ours), f"{ours.seconds / theirs.seconds:.3f}"]

        cases = [("volterra", 11, 1), ("toda", 9, 1), ("bogoyavlensky", 7, 1), ("ablowitz-ladik", 5, 2)]
        table(["search", "shifts", "conslaw", "share of the baseline's `kdv` rank 40"], itertools.starmap(row, cases))

    def symmetries(self) -> None:
        theirs = self.baseline("kdv", 40)[0]

        def row(title: str, ours: Timing) -> list[object]:
            return [title, shown(ours), f"{ours.seconds / theirs.seconds:.4f}"]

        def counted(title: str, statements: str, count: int) -> list[object]:
            ours = self.completed(statements)
            if len(self.last()["symmetries"]) != count:
                raise SystemExit(f"{title}: the search does not find its {count} symmetries")
            return row(title, ours)

        cases = [
            ("3D Navier-Stokes, `point`", f"{NAVIER_STOKES}; symmetries point", 9),
            ("`kdv` rank 41", "example kdv; symmetries rank 41", 1),
            ("`toda` rank 4", "example toda; symmetries rank 4", 1),
        ]
        first = row("the slowest in `tests/bench/symmetries.txt`", self.slowest("symmetries.txt"))
        titles = ["search", "conslaw", "share of the baseline's `kdv` rank 40"]
        table(titles, itertools.chain([first], itertools.starmap(counted, cases)))

    def integrals(self) -> None:
        theirs = self.baseline("kdv", 40)[0]
        print(f"The baseline took {theirs.seconds:.3g} s.\n")

        def row(title: str, statements: str, count: int, target: Fraction) -> list[object]:
            ours = self.completed(statements)
            if len(self.last()["laws"]) != count:
                raise SystemExit(f"{title}: the search does not find its {count} integrals")
            return [title, shown(ours), as_share(ours.seconds / theirs.seconds), target]

        table(["system", "conslaw", "share", "target"], itertools.starmap(row, INTEGRALS))

    def classes(self) -> None:
        theirs = self.baseline("kdv", 40)[0]
        print(f"The baseline took {theirs.seconds:.3g} s.\n")

        def row(statements: str) -> list[object]:
            ours = self.completed(statements)
            share = ours.seconds / theirs.seconds
            is_met = share <= CLASS_SHARE and ours.megabytes <= CLASS_MEGABYTES
            return [f"`{statements}`", len(self.last()["cases"]), shown(ours), as_share(share), "yes" if is_met else "no"]

        target = f"within {CLASS_SHARE} and {CLASS_MEGABYTES} MB"
        table(["classification", "cases", "conslaw", "share", target], map(row, listed("classes.txt")))

    def within_share(self, file: str, target: Fraction) -> None:
        theirs = self.baseline("kdv", 40)[0]
        print(f"The baseline took {theirs.seconds:.3g} s.\n")

        def row(statements: str) -> list[object]:
            ours = self.conslaw(statements)
            share = ours.seconds / theirs.seconds
            return [f"`{statements}`", shown(ours), as_share(share), "yes" if share <= target else "no"]

        table(["statements", "conslaw", "share", f"within {target}"], map(row, listed(file)))

    def reductions(self) -> None:
        self.within_share("reductions.txt", REDUCTION_SHARE)

    def numerics(self) -> None:
        self.within_share("numerics.txt", NUMERICS_SHARE)

    def families(self) -> None:
        def row(name: str, top: int) -> list[object]:
            theirs, ours = self.baseline("kdv", 30)[0], self.conslaw(f"example {name}; findlaws rank 1..{top}")
            if not self.last()["complete"]:
                raise SystemExit(f"{name}: the analysis is not complete")
            return [f"`{name}` through rank {top}", shown(ours), f"{ours.seconds / theirs.seconds:.2f}"]

        cases = [("kdv5", 16), ("kdv7", 12)]
        table(["family", "conslaw", "share of the baseline's `kdv` rank 30"], itertools.starmap(row, cases))

    def threads(self) -> None:
        def row(name: str, rank: int) -> list[object]:
            one, expected = self.search(name, rank, "--threads", "1"), self.output.read_bytes()
            two = self.search(name, rank, "--threads", "2")
            if self.output.read_bytes() != expected:
                raise SystemExit(f"{name} rank {rank}: the output depends on the number of threads")
            return [f"`{name}` rank {rank}", shown(one), shown(two), f"{one.seconds / two.seconds:.2f}"]

        cases = [("kdv", 60), ("kdv", 80), ("zk", 24), ("zk3", 18), ("sww", 8)]
        table(["search", "one thread", "two threads", "gain"], itertools.starmap(row, cases))

    def check(self) -> None:
        """The cost of the check is what further `verify` statements add to a run, with the printing taken out."""

        def row(rank: int, repeats: int) -> list[object]:
            start = f"example kdv; set detail brief; findlaws rank {rank}"
            self.script.write_text(start + "; verify rho1 flux J1" * repeats)
            both = measure([self.binary, str(self.script)], self.output).seconds
            self.script.write_text(start)
            check = (both - measure([self.binary, str(self.script)], self.output).seconds) / repeats
            find = self.search("kdv", rank).seconds
            return [f"`kdv` rank {rank}", f"{find:.3g} s", f"{check:.3g} s", f"{find / check:.1f}"]

        table(["search", "whole run", "`verify` of the result", "ratio"], itertools.starmap(row, [(40, 40), (60, 8)]))

    def growth_row(self, title: str, statements: Callable[[int], str]) -> list[object]:
        """The small case runs before and after the large one, and the mean counts."""
        before, large, after = (self.conslaw(statements(count)).seconds for count in (10_000, 100_000, 10_000))
        small = (before + after) / 2
        return [title, f"{small:.3g} s", f"{large:.3g} s", f"{large / small:.1f}"]

    def growth(self) -> None:
        def polynomial(count: int, jets: list[str]) -> str:
            products = itertools.islice(itertools.combinations_with_replacement(jets, 4), count)
            return " + ".join(f"{1 + i % 97}*" + "*".join(factors) for i, factors in enumerate(products))

        def row(title: str, subscripts: list[str], statement: str) -> list[object]:
            jets = [f"u{field}{subscript}" for field in range(1, 25) for subscript in subscripts]
            return self.growth_row(title, lambda count: statement.format(polynomial(count, jets)))

        line, plane, space = ["", "_x", "_2x"], ["", "_x", "_y"], ["", "_x", "_y", "_z"]
        cases = [
            ("parsing and printing F", line, "{}"),
            ("`euler F`", line, "euler {}"),
            ("`homotopy Dx(F)`", line, "homotopy Dx({})"),
            ("`divinv Dx(F)`", line, "divinv Dx({})"),
            ("`divinv div(F, F)`", plane, "divinv div({0}, {0})"),
            ("`divinv div(F, F, F)`", space, "divinv div({0}, {0}, {0})"),
        ]
        table(["work", "10,000 terms in F", "100,000 terms", "ratio"], itertools.starmap(row, cases))

    def wide(self) -> None:
        def quotients(count: int) -> str:
            jets = [f"u{field}{subscript}" for field in range(1, 25) for subscript in ["", "_x", "_2x"]]
            below = ["(1 + u1^2)", "(u2 - u3)^2", "sqrt(1 + u4_x^2)"]
            products = itertools.islice(itertools.combinations_with_replacement(jets[::-1], 4), count)
            return " + ".join(f"{1 + i % 97}*{'*'.join(factors)}/{below[i % 3]}" for i, factors in enumerate(products))

        def row(title: str, statement: str) -> list[object]:
            names = "var " + ", ".join(f"u{field}" for field in range(1, 25)) + "; "
            return self.growth_row(title, lambda count: names + statement.format(quotients(count)))

        cases = [("parsing and printing F", "{}"), ("`euler F`", "euler {}"), ("`divinv Dx(F)`", "divinv Dx({})")]
        table(["work", "10,000 terms in F", "100,000 terms", "ratio"], itertools.starmap(row, cases))

    def against(self, other: str) -> None:
        """The two builds take turns, so that a change in the machine's load falls on both."""

        def seconds(binary: str) -> float:
            return once([binary, "--json", str(self.script)], self.output).seconds

        def row(name: str, rank: int) -> list[object]:
            self.script.write_text(f"{SYSTEMS[name]}; findlaws rank {rank}")
            pairs = [[seconds(other), seconds(self.binary)] for _ in range(MOST_REPEATS)]
            theirs, ours = (statistics.median(times) for times in zip(*pairs))
            return [f"`{name}` rank {rank}", f"{theirs:.3g} s", f"{ours:.3g} s", f"{ours / theirs:.2f}"]

        cases = [("kdv", 40), ("kdv5-lax", 36), ("nls", 14), ("zk", 20), ("sww", 6), ("kdv", 60), ("zk3", 18)]
        table(["search", "other build", "this build", "ratio"], itertools.starmap(row, cases))

    def startup(self) -> None:
        rows = ([f"`{text}`", shown(self.conslaw(text))] for text in ["1", "example kdv; findlaws rank 1..12"])
        table(["statements", "conslaw"], rows)


PARTS: tuple[str, ...] = (
    "searches", "targets", "general", "lattices", "symmetries", "integrals", "classes", "reductions", "numerics",
    "families", "coupled", "threads", "check", "growth", "wide", "startup",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin")
    parser.add_argument("--against")
    parser.add_argument("--only", default=",".join(PARTS))
    arguments = parser.parse_args()
    if unknown := [part for part in arguments.only.split(",") if part not in PARTS]:
        parser.error(f"--only: no part is called {unknown[0]}; choose from {', '.join(PARTS)}")
    if not arguments.bin:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.bin or str(ROOT / "target/release/conslaw"), Path(folder))
        if arguments.against:
            return bench.against(arguments.against)
        for part in arguments.only.split(","):
            getattr(bench, part)()


if __name__ == "__main__":
    main()
