"""The rows about morphology."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from . import workloads
from .bench import PROJECT, Bench, Command, Line, Unmeasured, require

ENDINGS = {
    "Noun": {"+N+Sg": "", "+N+Pl": "s", "+N+Gen": "'s"},
    "Verb": {"+V": "", "+V+3Sg": "s", "+V+Past": "ed", "+V+Prog": "ing"},
    "Adjective": {"+A": "", "+A+Cmp": "er", "+A+Sup": "est", "+A+Adv": "ly"},
}
SPELLING = "[y -> i e || _ %^ s] .o. [y -> i || _ %^ [e | l]] .o. [e -> 0 || _ %^ [e | i]] .o. [%^ -> 0]"


def stems_by_class(bench: Bench) -> dict[str, list[str]]:
    if folder := bench.in_corpus("kimmo/englex"):
        files = (folder / name for name in ("noun.lex", "verb.lex", "adjectiv.lex"))
        texts = (file.read_text(encoding="latin-1").replace("`", "") for file in files)
        lists = [sorted(set(re.findall(r"(?m)^\\lf ([a-z]+)\s*$", text))) for text in texts]
    else:
        invented = workloads.stems(18_000)
        lists = [invented[start::3] for start in range(3)]
    return dict(zip(ENDINGS, (stems[:: 100 if bench.is_quick else 1] for stems in lists), strict=True))


def lexc(classes: dict[str, list[str]]) -> Iterator[str]:
    tags = {tag for endings in ENDINGS.values() for tags in endings for tag in re.findall(r"\+\w+", tags)}
    yield f"Multichar_Symbols {' '.join(sorted(tags))}\nLEXICON Root\nStems ;\nun Stems ;\nre Stems ;\nLEXICON Stems"
    yield from (f"{stem} {name} ;" for name, stems in classes.items() for stem in stems)
    for name, endings in ENDINGS.items():
        yield f"LEXICON {name}"
        yield from (f"{tags}:^{ending} # ;" for tags, ending in endings.items())


def networks(bench: Bench, classes: dict[str, list[str]]) -> tuple[Path, Path, list[str]]:
    """One network as foma saves it and in HFST's look-up format, and all its words, shuffled."""
    foma, att, plain, hfst, words = (bench.scratch / f"words.{end}" for end in ("foma", "att", "hfst", "ol", "txt"))
    script = [
        f"read lexc {bench.write('words.lexc', lexc(classes))}",
        f"define Words\nregex Words .o. {SPELLING};\nsave stack {foma}",
        f"invert net\nwrite att > {att}\nprint upper-words > {words}",
    ]
    bench.run(["foma", "-q", "-f", bench.write("words.xfst", script)])
    bench.run(["hfst-txt2fst", "-e", "@0@", "-i", att, "-o", plain])
    bench.run(["hfst-fst2fst", "-O", "-i", plain, "-o", hfst])
    forms = sorted(set(words.read_text().split()))
    random.Random(1).shuffle(forms)
    return foma, hfst, forms


def lookup(bench: Bench) -> Iterator[Line]:
    require("foma", "flookup", "hfst-txt2fst", "hfst-fst2fst", "hfst-optimized-lookup")
    classes = stems_by_class(bench)
    foma, hfst, words = networks(bench, classes)
    commands: dict[str, Command] = {
        "Ambigram": bench.ambigram("morph analyze", foma),
        "`flookup`": ["flookup", foma],
        "`hfst-optimized-lookup`": ["hfst-optimized-lookup", hfst],
    }
    source, rates, analyses = bench.write("in", words), {}, set()
    for name, command in commands.items():
        rates[name] = len(words) / bench.seconds(command, source)
        analyses.add(frozenset(re.findall(r"[a-z]+\+\S+", bench.output.read_text())))
    if len(analyses) != 1:
        raise Unmeasured("the programs disagree about the analyses")
    own = rates.pop("Ambigram")
    ratio, origin = own / max(rates.values()), "Englex's" if bench.in_corpus("kimmo/englex") else "invented"
    work = f"Look-up of {len(words):,} words, in a network of {sum(map(len, classes.values())):,} {origin} stems"
    peer = ", ".join(f"{name} {rate:,.0f}" for name, rate in rates.items())
    yield Line(work, f"{own:,.0f} a second, {ratio:.1f} times the faster", "3 times", bench.judge(ratio >= 3), peer)


def recognised(files: list[Path]) -> list[str]:
    """The distinct words of PC-KIMMO's comparison files."""
    texts = (re.sub(r"(?m)^;.*\n", "", file.read_text(encoding="latin-1")) for file in files)
    groups = (group.split() for text in texts for group in re.split(r"\n\s*\n", text))
    return list(dict.fromkeys(group[0] for group in groups if group))


def englex(bench: Bench) -> Iterator[Line]:
    if folder := bench.in_corpus("kimmo/englex"):
        name, description, files = "Englex", folder / "load.tak", sorted(folder.glob("gold/*.rec"))
    else:
        description = PROJECT / "testsuites/kimmo/words.tak"
        name, files = "The project's two-level description", sorted(description.parent.glob("*.rec"))
    words = recognised(files)
    command = bench.ambigram("morph analyze", description)
    rate = len(words) / bench.seconds(command, bench.write("in", words))
    peer = "PC-KIMMO 1,650, not in this run" if folder else ""
    work = f"{name} with its word grammar, {len(words):,} words"
    yield Line(work, f"{rate:,.0f} a second", "80,000", bench.judge(rate >= 80_000, folder), peer)
