"""The rows about morphology."""

import random
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from . import englex_lexicon, workloads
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


def networks(bench: Bench, lexicon: Iterable[str], spelling: str) -> tuple[Path, Path]:
    """One network as foma saves it, and in HFST's look-up format."""
    source = bench.write("words.lexc", lexicon)
    stem = f"words{len(bench.images)}"
    foma, att, plain, hfst = (bench.scratch / f"{stem}.{end}" for end in ("foma", "att", "hfst", "ol"))
    script = f"read lexc {source}\ndefine Words\nregex Words .o. {spelling};\nsave stack {foma}\ninvert net"
    bench.run(["foma", "-q", "-f", bench.write("words.xfst", [script, f"write att > {att}"])])
    bench.run(["hfst-txt2fst", "-e", "@0@", "-i", bench.write(att.name, spaces_named(att)), "-o", plain])
    bench.run(["hfst-fst2fst", "-O", "-i", plain, "-o", hfst])
    return foma, hfst


def spaces_named(att: Path) -> list[str]:
    return att.read_text(encoding="utf-8").replace(" ", "@_SPACE_@").splitlines()


def all_words(bench: Bench, foma: Path) -> list[str]:
    """Those of a network without cycles, shuffled."""
    words = bench.scratch / "words.txt"
    bench.run(["foma", "-q", "-f", bench.write("words.xfst", [f"load stack {foma}\nprint lower-words > {words}"])])
    forms = sorted(set(words.read_text().split()))
    random.Random(1).shuffle(forms)
    return forms


def side_by_side(bench: Bench, work: str, foma: Path, hfst: Path, words: list[str]) -> Line:
    commands: dict[str, Command] = {
        "Ambigram": bench.ambigram("morph analyze", foma),
        "`flookup`": ["flookup", foma],
        "`hfst-optimized-lookup`": ["hfst-optimized-lookup", hfst],
    }
    source, rates, analyses = bench.write("in", words), {}, set()
    for name, command in commands.items():
        rates[name] = len(words) / bench.seconds(command, source)
        found = (field for field in bench.output.read_text().split() if "+" in field and not field.endswith("+?"))
        analyses.add(frozenset(found))
    if len(analyses) != 1:
        raise Unmeasured("the programs disagree about the analyses")
    own = rates.pop("Ambigram")
    ratio, peer = own / max(rates.values()), ", ".join(f"{name} {rate:,.0f}" for name, rate in rates.items())
    result = f"{own:,.0f} a second, {ratio:.1f} times the faster"
    return Line(f"Look-up of {len(words):,} words, {work}", result, "3 times", bench.judge(ratio >= 3), peer)


def lookup(bench: Bench) -> Iterator[Line]:
    require("foma", "flookup", "hfst-txt2fst", "hfst-fst2fst", "hfst-optimized-lookup")
    classes, folder = stems_by_class(bench), bench.in_corpus("kimmo/englex")
    foma, hfst = networks(bench, lexc(classes), SPELLING)
    words, count = all_words(bench, foma), sum(map(len, classes.values()))
    yield side_by_side(bench, f"inflection only, of {count:,} stems", foma, hfst, words)
    if folder:
        foma, hfst = networks(bench, englex_lexicon.lexc(folder, 100 if bench.is_quick else 1), englex_lexicon.SPELLING)
        yield side_by_side(bench, "all of Englex's lexicon", foma, hfst, words)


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
