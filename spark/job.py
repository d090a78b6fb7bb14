"""A PySpark job that runs Ambigram over lines of text, and writes JSON Lines or Parquet.

    spark-submit job.py english.amb sentences.txt.gz parsed --format parquet -- --timeout 5

Spark ships the binary and the image to the executors, and each partition streams through one process.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO

from pyspark import RDD, SparkFiles
from pyspark.sql import DataFrame, SparkSession, functions

COMMANDS = ["parse", "regenerate", "generate", "morph analyze", "morph generate", "morph synthesize"]
# Counts have no bound, so they are kept as their digits.
COLUMNS = """input STRING, status STRING, message STRING, optimal STRING, unoptimal STRING, reparsed BOOLEAN,
    skimmed BOOLEAN, unknown_words ARRAY<STRING>, count STRING, strings ARRAY<STRING>"""


def feed(lines: Iterable[str], pipe: IO[bytes]) -> None:
    """Writes to a process. If that stops reading, its exit status tells why."""
    with suppress(BrokenPipeError), pipe:
        pipe.writelines(f"{line}\n".encode() for line in lines)


def records(command: list[str], lines: Iterable[str]) -> Iterator[str]:
    """What `command` writes for `lines`. An item with an error is a record; any other failure fails the task."""
    with tempfile.TemporaryFile() as messages, ThreadPoolExecutor(1) as feeder:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=messages)
        assert process.stdin and process.stdout
        fed = feeder.submit(feed, lines, process.stdin)
        try:
            yield from (record.decode().removesuffix("\n") for record in process.stdout)
        except BaseException:
            process.kill()
            raise
        finally:
            process.stdout.close()
            status = process.wait()
        fed.result()
        if status not in (0, 1):
            messages.seek(0)
            raise RuntimeError(f"ambigram exited with {status}: {messages.read().decode(errors='replace').strip()}")


def command_line(binary: str, image: str, command: str, options: list[str]) -> list[str]:
    """Spark runs one task on each core, so a task takes one thread."""
    return [binary, *command.split(), image, "--format", "jsonl", "--jobs", "1", "--quiet", *options]


def process(lines: "RDD[str]", binary: Path, image: Path, command: str, options: list[str]) -> "RDD[str]":
    """One JSON record for each line that is not blank, in the same order."""
    for file in (binary, image):
        lines.context.addFile(str(file.absolute()))
    names = binary.name, image.name

    def of_partition(partition: Iterable[str]) -> Iterator[str]:
        own_binary, own_image = map(SparkFiles.get, names)
        return records(command_line(own_binary, own_image, command, options), partition)

    return lines.mapPartitions(of_partition)


def tabulate(spark: SparkSession, results: "RDD[str]") -> DataFrame:
    """Each record whole, after its plain fields and a `position` that rises with the input."""
    whole = spark.createDataFrame(results.map(lambda record: (record,)), "record STRING")
    position = functions.monotonically_increasing_id().alias("position")
    fields = functions.from_json("record", COLUMNS).alias("fields")
    return whole.select(position, fields, "record").select("position", "fields.*", "record")


def read_arguments(words: list[str]) -> argparse.Namespace:
    """Refuses here what would otherwise fail on every executor."""
    own, options = (words[: words.index("--")], words[words.index("--") + 1 :]) if "--" in words else (words, [])
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="Whatever follows -- is passed to ambigram.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("image", type=Path, help="what `ambigram compile` wrote")
    parser.add_argument("input", help="files of UTF-8 lines, plain or compressed: a path, a folder or a pattern")
    parser.add_argument("output", help="a folder that does not exist yet")
    parser.add_argument("--format", choices=["jsonl", "parquet"], default="jsonl")
    parser.add_argument("--command", choices=COMMANDS, default="parse")
    parser.add_argument("--binary", default="ambigram", help="a build that runs here and on the executors")
    parser.add_argument("--partitions", type=int, metavar="N", help="split plain files into at least this many tasks")
    arguments = parser.parse_args(own)
    binary = shutil.which(arguments.binary)
    if binary is None:
        parser.error(f"there is no program {arguments.binary}; name it with --binary")
    trial = command_line(binary, str(arguments.image), arguments.command, options)
    tried = subprocess.run(trial, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if tried.returncode != 0:
        parser.error(f"ambigram refuses this job: {tried.stderr.strip()}")
    with arguments.image.open("rb") as image:
        if image.read(4) != b"\x89AMB":
            parser.error(f"{arguments.image} is not an image; make one with `ambigram compile`")
    arguments.binary, arguments.options = Path(binary), options
    return arguments


def main() -> None:
    arguments = read_arguments(sys.argv[1:])
    with SparkSession.builder.appName("ambigram").getOrCreate() as spark:
        lines = spark.sparkContext.textFile(arguments.input, arguments.partitions)
        results = process(lines, arguments.binary, arguments.image, arguments.command, arguments.options)
        if arguments.format == "parquet":
            tabulate(spark, results).write.parquet(arguments.output)
        else:
            results.saveAsTextFile(arguments.output)


if __name__ == "__main__":
    main()
