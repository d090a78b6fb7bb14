"""The rows about size: large lexicons, and long batches."""

import filecmp
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from . import workloads
from .bench import Bench, Command, Line, Unmeasured, cores
from .sentences import JSON, parsed
from .workloads import ENGLISH, test_items

MILLION = 1_000_000


def grammars(bench: Bench) -> Iterator[tuple[str, Path, str]]:
    """A real grammar and then a huge lexicon, each with its name and a sentence."""
    if folder := bench.in_corpus("large/alvey"):
        yield "Alvey", folder / "alvey.lfg", test_items([folder / "short.lfg"])[0]
    else:
        yield "the starter grammar", ENGLISH, "the owl hunts"
    count, path = bench.size(MILLION), bench.scratch / "large.lfg"
    if not path.exists():
        bench.write(path.name, workloads.large_lexicon(workloads.stems(count)))
    yield f"{count:,} entries", path, " ".join(workloads.stems(2))


def compiling(bench: Bench) -> Iterator[Line]:
    for (name, grammar, _), most in zip(grammars(bench), (3, 30), strict=True):
        image = bench.scratch / f"{grammar.stem}.amb"
        seconds, peak = bench.footprint([bench.binary, "compile", grammar, "-o", image])
        bench.images[grammar] = image
        is_met = bench.judge(seconds < most and peak < 2_000, grammar != ENGLISH)
        yield Line(f"Compiling {name}", f"{seconds:.2f} s, {peak:,.0f} MB", f"{most} s, 2 GB", is_met)


def start(bench: Bench) -> Iterator[Line]:
    for name, grammar, sentence in grammars(bench):
        seconds = bench.seconds(bench.ambigram("parse", grammar, *JSON, sentence))
        if parsed(bench) != [True]:
            raise Unmeasured(f"{sentence} has no analysis")
        is_met = bench.judge(seconds < 0.01, grammar != ENGLISH)
        peer = "PET 3 s, not in this run" if name == "Alvey" else ""
        yield Line(f"Start to first result, {name}", f"{seconds * 1e3:.1f} ms", "10 ms", is_met, peer)


def copies(bench: Bench, command: Command, source: Path, count: int) -> float:
    """The seconds that the slowest of `count` processes takes, when they all run at once."""
    with cores(count), ThreadPoolExecutor(count) as pool:
        return max(pool.map(lambda _: bench.run(command, source, count, discards=True), range(count)))


def scaling(bench: Bench) -> Iterator[Line]:
    count, first = bench.size(MILLION // 20), bench.scratch / "first"
    source = bench.write("in", workloads.english(count))
    commands = {jobs: bench.ambigram("parse", ENGLISH, *JSON, jobs=jobs) for jobs in (1, 2)}
    bench.run(commands[1], source)
    bench.output.replace(first)
    bench.run(commands[2], source, jobs=2)
    if not filecmp.cmp(first, bench.output, shallow=False):
        raise Unmeasured("one job and two give different results")
    first.unlink()
    one, two = bench.ratio(*(partial(bench.run, commands[jobs], source, jobs, discards=True) for jobs in (1, 2)))
    result = f"{one:.2f} s to {two:.2f} s, {one / two:.2f} times"
    alone, together = bench.ratio(*(partial(copies, bench, commands[1], source, jobs) for jobs in (1, 2)))
    peer = f"The machine itself, with two separate processes, {2 * alone / together:.2f} times"
    yield Line(f"From one core to two, {count:,} sentences", result, "1.8 times", bench.judge(one / two >= 1.8), peer)


def memory(bench: Bench) -> Iterator[Line]:
    """By a fifth of the way the caches should be full."""
    command, counts = bench.ambigram("parse", ENGLISH, *JSON, jobs=2), (bench.size(MILLION // 5), bench.size(MILLION))
    few, many = (bench.footprint(command, bench.write("in", workloads.english(count)), 2)[1] for count in counts)
    work = f"Memory on two cores, from {counts[0]:,} to {counts[1]:,} sentences"
    yield Line(work, f"{few:.0f} MB to {many:.0f} MB", "flat, within 20%", bench.judge(many <= few * 1.2))
