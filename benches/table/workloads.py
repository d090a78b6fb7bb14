"""Inputs: read from XLE's test files, or drawn from a seed, so that none repeats and every run has the same."""

import itertools
import random
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from .bench import PROJECT

ENGLISH = PROJECT / "testsuites/english/english.lfg"
AMBIGUITY = PROJECT / "testsuites/ambiguity/ambiguity.lfg"

# A phrase-structure grammar of sentences that the starter grammar accepts. Its words are in lower case.
PHRASES = {
    "S": "NP VP | NP VP | NP VP | NP VP and NP VP",
    "NP": "D NOM | D NOM | D NOM | NP PP",
    "NOM": "N | N | A NOM",
    "VP": "VI | VT NP | VT NP | VP PP | thought that S",
    "PP": "P NP",
    "D": "the | a | every | this",
    "A": "brown | grey | hungry | old | small",
    "N": "farmer | forest | owl | river | telescope | tree | fox | berry | child | goose | mouse | woman",
    "VI": "slept | sleeps | flew | flies | hunts | ate",
    "VT": "caught | catches | chased | chases | saw | sees",
    "P": "in | near | under | with",
}


def test_items(files: Iterable[Path]) -> list[str]:
    """The distinct sentences of test files in which each has a count."""
    lines = (line.strip() for file in files for line in file.read_text(encoding="utf-8").splitlines())
    found = (re.fullmatch(r"([^#].*?)\s*\([*~]*\d[\d+!. ]*\)", line) for line in lines)
    return list(dict.fromkeys(match[1] for match in found if match))


def distinct(draw: Callable[[random.Random], str]) -> Iterator[str]:
    dice, seen = random.Random(1), set()
    while True:
        if (text := draw(dice)) not in seen:
            seen.add(text)
            yield text


def english(count: int, lengths: range = range(3, 15)) -> Iterator[str]:
    choices = {mother: [choice.split() for choice in text.split("|")] for mother, text in PHRASES.items()}

    def draw(dice: random.Random) -> str:
        while True:
            words: list[str] = []
            pending = ["S"]
            while pending and len(words) < lengths.stop:
                if (symbol := pending.pop()) in choices:
                    pending.extend(reversed(dice.choice(choices[symbol])))
                else:
                    words.append(symbol)
            if len(words) in lengths:
                return " ".join(words)

    return itertools.islice(distinct(draw), count)


def stems(count: int) -> list[str]:
    """Pronounceable nonsense, in no order."""
    syllables = [onset + rest for onset in "bdfghklmnprstvwz" for rest in ("a", "e", "i", "o", "u", "an", "el", "or")]
    drawn = distinct(lambda dice: "".join(dice.choices(syllables, k=dice.randint(2, 5))))
    return list(itertools.islice(drawn, count))


def xle_grammar(rules: Iterable[str], templates: Iterable[str], entries: Iterable[str]) -> Iterator[str]:
    yield "BENCH ENGLISH CONFIG (1.0)\nROOTCAT S."
    yield from (f"{component} (BENCH ENGLISH)." for component in ("RULES", "TEMPLATES", "LEXENTRIES"))
    for section, items in (("RULES", rules), ("TEMPLATES", templates), ("LEXICON", entries)):
        yield f"----\nBENCH ENGLISH {section} (1.0)"
        yield from items
    yield "----"


def context_free() -> Iterator[str]:
    """`PHRASES` in XLE's notation, with a category for each word."""
    choices = {mother: dict.fromkeys(map(str.strip, text.split("|"))) for mother, text in PHRASES.items()}
    rules = (f"{mother} --> {{ {' | '.join(own)} }}." for mother, own in choices.items())
    words = sorted({word for text in PHRASES.values() for word in text.split() if word.islower()})
    return xle_grammar(rules, [], (f"{word} {word} * ." for word in words))


def large_lexicon(headwords: list[str]) -> Iterator[str]:
    """Nouns and verbs in turn, each with a PRED of its own. The first two make a sentence."""
    rules = ["S --> N: (^ SUBJ)=!; V (N: (^ OBJ)=!)."]
    templates = [
        "NOUN(_P _N) = (^ PRED)='_P' (^ NUM)=_N (^ PERS)=3.",
        "INTRANSITIVE(_P) = (^ PRED)='_P<(^ SUBJ)>'.",
        "TRANSITIVE(_P) = (^ PRED)='_P<(^ SUBJ)(^ OBJ)>'.",
        "TENSE(_T) = (^ TENSE)=_T.",
    ]
    shapes = [
        "{0} N * @(NOUN {0} sg).",
        "{0} V * @(INTRANSITIVE {0}) @(TENSE past).",
        "{0} N * @(NOUN {0}um pl).",
        "{0} V * @(TRANSITIVE {0}re) @(TENSE pres) (^ SUBJ NUM)=sg.",
    ]
    return xle_grammar(rules, templates, map(str.format, itertools.cycle(shapes), headwords))
