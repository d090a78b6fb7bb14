"""Prints the table of speeds. Each figure is for fresh processes on one core, with inputs that do not repeat."""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from . import scale, sentences, words
from .bench import PROJECT, Bench, Line, Unmeasured

ROWS: dict[str, Callable[[Bench], Iterator[Line]]] = {
    "alvey": sentences.alvey,
    "atis": partial(sentences.beside_nltk, name="atis"),
    "commandtalk": partial(sentences.beside_nltk, name="commandtalk"),
    "french": sentences.french,
    "generation": sentences.generation,
    "growth": sentences.growth,
    "lookup": words.lookup,
    "englex": words.englex,
    "compile": scale.compiling,
    "start": scale.start,
    "scaling": scale.scaling,
    "memory": scale.memory,
}


def show(*cells: str) -> None:
    print("|", " | ".join(" ".join(cell.replace("|", r"\|").split()) for cell in cells), "|", flush=True)


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, help="without it, the project's own grammars stand in")
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS, metavar="ROW", help=f"of {', '.join(ROWS)}")
    parser.add_argument("--runs", type=int, default=5, metavar="N", help="take the median of this many (default: 5)")
    parser.add_argument("--quick", action="store_true", help="small inputs, only to see that the rows run")
    arguments = parser.parse_args()
    if arguments.corpus and not arguments.corpus.is_dir():
        parser.error(f"{arguments.corpus} is not a folder")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    return arguments


def main() -> int:
    """A missed target is a figure like any other. Only a row without a figure is a failure."""
    arguments, status = read_arguments(), 0
    binary = Path(os.environ.get("AMBIGRAM") or PROJECT / "target/release/ambigram").absolute()
    show("Work", "Ambigram", "Peer", "Target", "Met")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(binary, arguments.corpus, Path(scratch), arguments.runs, arguments.quick)
        for row in arguments.rows:
            try:
                for line in ROWS[row](bench):
                    verdict = {True: "yes", False: "no", None: "not judged"}[line.is_met]
                    show(line.work, line.result, line.peer, line.target, verdict)
            except (Unmeasured, OSError) as reason:
                show(row, f"not measured: {reason}", "", "", "")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
