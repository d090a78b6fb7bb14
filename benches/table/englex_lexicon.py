"""Englex's whole lexicon as lexc, so that other programs can run it as one network."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

# An approximation of its two-level rules. Every program is given the same network, so it need not be exact.
SPELLING = (
    "[y (->) i || _ %+] .o. [e (->) 0 || _ %+ [a | e | i | o | u | y]] .o. [%+ (->) e || [s | x | z | h | i | o] _ s]"
    " .o. [%+ -> 0]"
)


def without_comments(file: Path) -> str:
    return re.sub(r";.*", "", file.read_text(encoding="latin-1"))


def escaped(text: str) -> str:
    return re.sub(r"([^A-Za-z1-9])", r"%\1", text.replace("`", "")) or "0"


def entries(folder: Path, main: str) -> Iterator[dict[str, str]]:
    for name in re.findall(r"(?m)^INCLUDE\s+(\S+)", main):
        for record in re.split(r"(?m)^(?=\\lf)", without_comments(folder / name))[1:]:
            yield {code: value.strip() for code, value in re.findall(r"(?m)^\\(\w+)(.*)", record)}


def lexc(folder: Path, step: int) -> Iterator[str]:
    """Of the sublexicons that have thousands of entries, it takes each `step`th."""
    main, sublexicons, glosses = without_comments(folder / "english.lex"), defaultdict(list), set()
    for entry in entries(folder, main):
        form, gloss = "" if entry["lf"] in ("0", "#") else entry["lf"], entry.get("gl1", "")
        if "+" in gloss:
            glosses.add(escaped(gloss))
        following = "#" if entry["alt"] == "#" else f"To{entry['alt']}"
        sublexicons[entry["lx"]].append(f"{escaped(gloss or form)}:{escaped(form)} {following} ;")
    yield f"Multichar_Symbols {' '.join(sorted(glosses))}\nLEXICON Root\nINITIAL ;"
    for name, members in re.findall(r"(?m)^ALTERNATION\s+(\S+)(.*)", main):
        yield f"LEXICON To{name}"
        yield from (f"{member} ;" for member in members.split() if member in sublexicons)
    for name, lines in sublexicons.items():
        yield f"LEXICON {name}"
        yield from lines[:: step if len(lines) > 1_000 else 1]
