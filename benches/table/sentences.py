"""The rows about parsing and generating."""

import json
import math
import statistics
from collections.abc import Iterator
from pathlib import Path

from . import left_corner, workloads
from .bench import Bench, Command, Line, Unmeasured
from .workloads import AMBIGUITY, ENGLISH, test_items

JSON = ["--format", "jsonl"]


def counting(bench: Bench, grammar: Path) -> Command:
    return bench.ambigram("parse", grammar, *JSON, "--analyses", "0")


def sample(bench: Bench, sentences: list[str]) -> list[str]:
    return sentences[:5] if bench.is_quick else sentences


def parsed(bench: Bench) -> list[bool]:
    """Which sentences of the last run have an analysis."""
    return [json.loads(record)["optimal"] > 0 for record in bench.output.read_bytes().splitlines()]


def alvey(bench: Bench) -> Iterator[Line]:
    if folder := bench.in_corpus("large/alvey"):
        name, grammar, sentences = "`alvey-long`", folder / "alvey.lfg", test_items([folder / "long.lfg"])
    else:
        name, grammar, sentences = "Starter grammar, long", ENGLISH, list(workloads.english(100, range(20, 31)))
    sentences = sample(bench, sentences)
    command, source = counting(bench, grammar), bench.write("in", sentences)
    seconds, (_, peak) = bench.seconds(command, source), bench.footprint(command, source)
    is_met = bench.judge(seconds <= 0.4 and peak < 100, folder)
    peer = "PET 4 s and PC-PATR 152 s, not in this run" if folder else ""
    yield Line(f"{name}, {len(sentences)} sentences", f"{seconds:.3f} s, {peak:.0f} MB", "0.4 s, 100 MB", is_met, peer)


def beside_nltk(bench: Bench, name: str) -> Iterator[Line]:
    if folder := bench.in_corpus(f"large/{name}"):
        work, grammar, sentences = f"`{name}`", folder / f"{name}.lfg", test_items([folder / "sentences.lfg"])
    else:
        work, grammar = f"A small context-free grammar for `{name}`", bench.write("cfg.lfg", workloads.context_free())
        sentences = list(workloads.english(500, range(5, 15) if name == "commandtalk" else range(15, 25)))
    sentences = sample(bench, sentences)
    seconds = bench.seconds(counting(bench, grammar), bench.write("in", sentences))
    theirs, verdicts = left_corner.recognise(grammar, sentences)
    if verdicts != parsed(bench):
        raise Unmeasured("NLTK and Ambigram disagree about which sentences parse")
    ratio = theirs / seconds
    result, peer = f"{seconds:.3f} s, {ratio:.0f} times NLTK", f"NLTK's left-corner parser {theirs:.2f} s"
    yield Line(f"{work}, {len(sentences)} sentences", result, "200 times", bench.judge(ratio >= 200, folder), peer)


def everyday(bench: Bench) -> tuple[str, Path, list[str]]:
    if folder := bench.in_corpus("xle/french"):
        return "`french`", folder / "basic-french.lfg", test_items(sorted(folder.glob("*.new")))
    return "Starter grammar", ENGLISH, list(workloads.english(500))


def french(bench: Bench) -> Iterator[Line]:
    name, grammar, sentences = everyday(bench)
    rate = len(sentences) / bench.seconds(bench.ambigram("parse", grammar, *JSON), bench.write("in", sentences))
    is_french = grammar != ENGLISH
    peer = "XLE 2.4 s in all, on its author's machine" if is_french else ""
    work = f"{name}, {len(sentences)} sentences, best analysis as JSON"
    yield Line(work, f"{rate:,.0f} a second", "10,000", bench.judge(rate >= 10_000, is_french), peer)


def generation(bench: Bench) -> Iterator[Line]:
    name, grammar, sentences = everyday(bench)
    bench.run(bench.ambigram("parse", grammar, *JSON), bench.write("in", sentences))
    records = zip(bench.output.read_bytes().splitlines(), parsed(bench), strict=True)
    inputs = [record.decode() for record, has_analysis in records if has_analysis]
    rate = len(inputs) / bench.seconds(bench.ambigram("generate", grammar, *JSON), bench.write("in", inputs))
    work = f"{name}, generating from {len(inputs)} f-structures"
    yield Line(work, f"{rate:,.0f} a second", "2,000", bench.judge(rate >= 2_000, grammar != ENGLISH))


def own_growth_suites() -> dict[str, list[str]]:
    sizes, adjectives = (1, 2, 5, 10, 20, 40), "brown damp eager furry hungry nimble quiet sleek wary young"
    return {
        "attachment": ["otters catch eels" + " near reeds" * size for size in sizes],
        "coordination": ["otters catch eels" + " or reeds" * size for size in sizes],
        "extraction": ["these otters" + " try to" * size + " catch" for size in sizes],
        "disjunction": ["otters baffle eels" + " near reeds" * size for size in sizes[:3]],
        "stranding": ["these otters catch eels" + " near reeds" * size + " near" for size in sizes[:5]],
        "orders": [" ".join(adjectives.split()[:size]) + " otters catch eels" for size in sizes[:4]],
    }


def growth(bench: Bench) -> Iterator[Line]:
    folder = bench.in_corpus("growth")
    grammar = folder / "growth.lfg" if folder else AMBIGUITY
    for name, own in own_growth_suites().items():
        command = counting(bench, grammar)
        if name == "orders":
            command = bench.ambigram("regenerate", grammar, *JSON, "--strings", "0")
        sentences = sample(bench, test_items([folder / f"{name}.lfg"]) if folder else own)
        seconds = bench.seconds(command, bench.write("in", sentences))
        work = f"`{name}`" if folder else f"Ambiguity grammar, {name}"
        yield Line(work, f"{seconds:.3f} s", "0.5 s", bench.judge(seconds < 0.5, folder))

    nouns = ("the man", "the dog", "the park") if folder else ("otters", "eels", "reeds")
    verb, phrase = ("sees", " in the park") if folder else ("catch", " near reeds")
    # One sentence with 20 PPs takes less time than starting up varies by.
    clauses = [f"{first} {verb} {second}" for first in nouns for second in nouns]
    sources = [bench.write(f"in{count}", [clause + phrase * count for clause in clauses]) for count in (0, 20, 80)]
    # They take turns, since the machine's speed drifts.
    turns = [[bench.run(counting(bench, grammar), source) for source in sources] for _ in range(3 * bench.runs)]
    # Starting up would make the growth look slower than it is.
    start, *others = (statistics.median(times) for times in zip(*turns, strict=True))
    short, long = ((seconds - start) / len(clauses) for seconds in others)
    if short <= 0:
        raise Unmeasured("20 PPs take too little time to tell from starting up")
    power = math.log(long / short, 4)
    result = f"{short * 1e3:.1f} ms to {long * 1e3:.1f} ms, power {power:.2f}"
    peer = "PC-PATR over 40 s for 8 PPs, not in this run" if folder else ""
    yield Line("From 20 to 80 PPs, less starting up", result, "power 3", bench.judge(power <= 3, folder), peer)
