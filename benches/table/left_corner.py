"""NLTK's left-corner parser, on a context-free grammar that is written in XLE's notation."""

import re
import time
from pathlib import Path
from typing import Any

from .bench import Unmeasured, cores


def section(text: str, kind: str) -> list[str]:
    """The items of a section. Only names, `{ | }` and entries without schemata are understood."""
    found = re.search(rf"(?s)\b{kind} \(1\.0\)(.*?)^----", text, re.MULTILINE)
    if not found or re.search(r"[(\[:@`^!]", found[1]):
        raise Unmeasured(f"the {kind} section is not that of a plain context-free grammar")
    return [item for item in map(str.strip, found[1].split(".")) if item]


def convert(source: str) -> Any:  # noqa: ANN401 (NLTK has no types)
    """The same grammar as an `nltk.CFG`."""
    from nltk import CFG, Nonterminal, Production

    text, productions = re.sub(r'"[^"]*"', " ", source), []
    for rule in section(text, "RULES"):
        mother, choices = rule.split("-->")
        for choice in choices.strip().removeprefix("{").removesuffix("}").split("|"):
            productions.append(Production(Nonterminal(mother.strip()), [*map(Nonterminal, choice.split())]))
    for entry in section(text, "LEXICON"):
        word, subentries = entry.split(maxsplit=1)
        productions.extend(Production(Nonterminal(subentry.split()[0]), [word]) for subentry in subentries.split(";"))
    return CFG(Nonterminal(re.findall(r"ROOTCAT (\w+)", text)[0]), productions)


def recognise(grammar: Path, sentences: list[str]) -> tuple[float, list[bool]]:
    """The seconds that building the charts takes, without loading or listing trees, and which have a parse."""
    try:
        from nltk.parse.chart import LeftCornerChartParser
    except ImportError as error:
        raise Unmeasured("NLTK is not installed") from error
    converted = convert(grammar.read_text(encoding="utf-8"))
    parser, seconds, verdicts = LeftCornerChartParser(converted), 0.0, []
    with cores(1):
        for words in map(str.split, sentences):
            started = time.perf_counter()
            try:
                chart = parser.chart_parse(words)
            except ValueError:  # An unknown word.
                chart = None
            seconds += time.perf_counter() - started
            whole = chart.select(start=0, end=len(words), lhs=converted.start(), is_complete=True) if chart else []
            verdicts.append(bool(list(whole)))
    return seconds, verdicts
