"""Submits the job to a local Spark with two workers, and holds it to what one process writes."""

import gzip
import itertools
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest
from pyspark.sql import SparkSession

import job

PROJECT = Path(__file__).parent.parent
BINARY = os.environ.get("AMBIGRAM", str(PROJECT / "target/debug/ambigram"))
TOOLS = Path(sys.executable).parent
LOCAL = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "PYSPARK_PYTHON": sys.executable,
    "PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}",
}
OPTIONS = ["--analyses", "2", "--max-memory", "8"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """An image, and sentences: good, bad, blank, with a count above 64 bits, and over the memory limit."""
    folder = tmp_path_factory.mktemp("job")
    grammar = PROJECT / "testsuites/ambiguity/ambiguity.lfg"
    subprocess.run([BINARY, "compile", grammar, "-o", folder / "g.amb"], check=True)
    nouns = ["otters", "eels", "young wary otters", "eels or reeds", "reeds near eels", 'h\u00e9rons\u2028"x"']
    lines = [f"{a} catch {b} near {c}" for a, b, c in itertools.product(nouns, repeat=3)]
    lines[100:100] = ["", *("otters catch eels" + " near reeds" * count for count in (40, 300))]
    text = "".join(f"{line}\n" for line in lines).encode()
    (folder / "in.txt").write_bytes(text)
    (folder / "in.txt.gz").write_bytes(gzip.compress(text))
    return folder


@pytest.fixture(scope="module")
def expected(folder: Path) -> bytes:
    command = [BINARY, "parse", "g.amb", "--input", "in.txt", "--format", "jsonl", *OPTIONS]
    output = subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
    assert {json.loads(record)["status"] for record in output.splitlines()} == {"ok", "limit"}
    return output


def submit(folder: Path, *arguments: str) -> None:
    spark = [str(TOOLS / "spark-submit"), "--master", "local[2]", "--conf", "spark.ui.enabled=false"]
    command = [*spark, job.__file__, "--binary", BINARY, "g.amb", *arguments, "--", *OPTIONS]
    subprocess.run(command, cwd=folder, env=os.environ | LOCAL, check=True, timeout=600)


def test_the_parts_together_are_the_output_of_one_process(folder: Path, expected: bytes) -> None:
    submit(folder, "in.txt", "lines", "--partitions", "4")
    parts = [part.read_bytes() for part in sorted((folder / "lines").glob("part-*"))]
    assert sum(map(bool, parts)) >= 4
    assert b"".join(parts) == expected


def test_parquet_has_each_record_and_its_fields(folder: Path, expected: bytes, monkeypatch: pytest.MonkeyPatch) -> None:
    submit(folder, "in.txt.gz", "table", "--format", "parquet")
    for name, value in LOCAL.items():
        monkeypatch.setenv(name, value)
    with SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate() as spark:
        rows = sorted(spark.read.parquet(str(folder / "table")).collect(), key=lambda row: row.position)
    assert [row.record.encode() for row in rows] == expected.splitlines()
    fields = ["input", "status", "optimal", "unknown_words"]
    records = [json.loads(row.record, parse_int=str) for row in rows]
    assert [[row[field] for field in fields] for row in rows] == [list(map(record.get, fields)) for record in records]
    assert max(int(row.optimal or 0) for row in rows) > 2**64


def test_a_process_that_cannot_run_fails_its_task() -> None:
    with pytest.raises(RuntimeError, match=r"exited with 2: error: cannot read absent\.amb"):
        list(job.records(job.command_line(BINARY, "absent.amb", "parse", []), ["eels"] * 100_000))


def test_a_partition_that_cannot_be_read_fails_its_task(folder: Path) -> None:
    def lines() -> Iterator[str]:
        yield "otters catch eels"
        raise OSError("the block is lost")

    with pytest.raises(OSError, match="the block is lost"):
        list(job.records(job.command_line(BINARY, str(folder / "g.amb"), "parse", []), lines()))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["g.amb", "in", "out", "--", "--no-such-option"], "--no-such-option"),
        ([str(PROJECT / "testsuites/ambiguity/ambiguity.lfg"), "in", "out"], "is not an image"),
    ],
)
def test_a_bad_job_is_refused_before_spark_starts(
    words: list[str], message: str, folder: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.chdir(folder)
    with pytest.raises(SystemExit):
        job.read_arguments(["--binary", BINARY, *words])
    assert message in capsys.readouterr().err
