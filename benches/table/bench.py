"""What every row has to work with: the binary, the grammars, a scratch folder, and a clock for whole processes."""

import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

PROJECT = Path(__file__).parents[2]
# A command is not run again once it has taken this many seconds in all.
PATIENCE = 10.0

Command = Sequence[str | Path]


class Unmeasured(Exception):
    """Why a row has no figure."""


@dataclass
class Line:
    """One line of the table. `is_met` is None where the target is about other work than was done."""

    work: str
    result: str
    target: str = ""
    is_met: bool | None = None
    peer: str = ""


@contextmanager
def cores(count: int) -> Iterator[None]:
    """Keeps the processes that start meanwhile to `count` cores, where the system can."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    if len(allowed) < count:
        raise Unmeasured(f"it needs {count} cores")
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def require(*programs: str) -> None:
    if missing := [program for program in programs if not shutil.which(program)]:
        raise Unmeasured(f"{', '.join(missing)} is not installed")


@dataclass
class Bench:
    binary: Path
    corpus: Path | None
    scratch: Path
    runs: int
    is_quick: bool
    images: dict[Path, Path] = field(default_factory=dict)

    @property
    def output(self) -> Path:
        """What the last command wrote."""
        return self.scratch / "output"

    def size(self, full: int) -> int:
        return full // 100 if self.is_quick else full

    def in_corpus(self, name: str) -> Path | None:
        return self.corpus / name if self.corpus and (self.corpus / name).exists() else None

    def judge(self, is_met: bool, is_the_work: object = True) -> bool | None:
        """Only the work that a target names, at its full size, can meet it."""
        return is_met if is_the_work and not self.is_quick else None

    def write(self, name: str, lines: Iterable[str]) -> Path:
        path = self.scratch / name
        with path.open("w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines)
        return path

    def image(self, grammar: Path) -> Path:
        if grammar not in self.images:
            image = self.scratch / f"{len(self.images)}.amb"
            self.run([self.binary, "compile", grammar, "-o", image])
            self.images[grammar] = image
        return self.images[grammar]

    def ambigram(self, words: str, grammar: Path, *options: str, jobs: int = 1) -> Command:
        return [self.binary, *words.split(), self.image(grammar), "--jobs", str(jobs), *options]

    def run(self, command: Command, source: Path | None = None, jobs: int = 1, discards: bool = False) -> float:
        """The seconds from a process's start to its end. An item that hits an error or a limit spoils the run."""
        sink = os.devnull if discards else self.output
        with open(source or os.devnull, "rb") as stdin, open(sink, "wb") as stdout, cores(jobs):
            started = time.perf_counter()
            done = subprocess.run(command, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, check=False)
            seconds = time.perf_counter() - started
        if done.returncode != 0:
            said = done.stderr.decode(errors="replace").strip()[-300:]
            raise Unmeasured(f"{Path(command[0]).name} exited with {done.returncode}: {said}")
        return seconds

    def seconds(self, command: Command, source: Path | None = None, jobs: int = 1, discards: bool = False) -> float:
        """The median over fresh processes."""
        times: list[float] = []
        while len(times) < self.runs and sum(times) < PATIENCE:
            times.append(self.run(command, source, jobs, discards))
        return statistics.median(times)

    def ratio(self, first: Callable[[], float], second: Callable[[], float]) -> tuple[float, float]:
        """Two times that were taken one after the other, from the turn whose ratio is the median.

        The machine's speed drifts, so two medians from different minutes would not compare.
        """
        turns = sorted(((first(), second()) for _ in range(self.runs)), key=lambda turn: turn[0] / turn[1])
        return turns[(len(turns) - 1) // 2]

    def footprint(self, command: Command, source: Path | None = None, jobs: int = 1) -> tuple[float, float]:
        """The seconds and the peak megabytes of one run. Without `time` between, the peak would be Python's."""
        require("time")
        report = self.scratch / "peak"
        seconds = self.run(["time", "-f", "%M", "-o", report, *command], source, jobs, discards=True)
        return seconds, int(report.read_text()) * 1024 / 1e6
