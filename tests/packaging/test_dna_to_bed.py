"""dna_to_bed, built against the installed package."""

import gzip
import random
import re
import struct
import subprocess
import zlib

import pytest
from shell import attempt, run

# A soft-masked tandem repeat across a line break, a run of N, and the square ACCA|GTTG.
FASTA = b">one first\nNNGATTa\ncagattACA" + b"N" * 50 + b"\n>empty\n\n>two\nACCAGTTG\n"
FASTQ = b"@one first\nNNGATTacagattACAN\n+\n@>IIIIIIIIIIIIIII\n@empty\n\n+\n\n"
FASTQ += b"@two\nACCA\nGTTG\n+two\nIIII\n@III"
BED = "one 2 16 exact:7 1000 . 7 2.0 1.000 GATTACA AATCTGT\n"
BED += "two 0 8 order:4 1000 . 4 2.0 1.000 ACCA AACC\n"
PAIRS = ["--runs", "--kind=both", "--min-copies=2", "--min-length=0", "--min-period"]


@pytest.mark.parametrize(
    "content", [FASTA, FASTQ, b"\xef\xbb\xbf" + FASTA.replace(b"\n", b" \r\n")]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_dna_to_bed(feed, content, pack):
    result = feed("dna_to_bed", pack(content), *PAIRS, 4)
    assert (result.returncode, result.stdout, result.stderr) == (0, BED.replace(" ", "\t"), "")


def test_dna_in_many_records(feed):
    records = b"".join(b">r%d\nACGTTGCAACGTTGCA\n" % number for number in range(5000))
    lines = feed("dna_to_bed", gzip.compress(records), *PAIRS, 8).stdout.splitlines()
    assert [line.split()[:4] for line in lines] == [
        [f"r{number}", "0", "16", "exact:8"] for number in range(5000)
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        (b"", "no records"),
        (b"ACGT\n", "line 1 is no FASTA"),
        (b">a\nAC!GT\n", "record a: base 3 is '!'"),
        (FASTA.replace(b"\n", b"\r"), "carriage return"),
        (FASTA.decode().encode("utf-16"), "UTF-16"),
        (FASTQ[:-2], "one quality for each base"),
        (b"@a\nACGT\n", "one quality for each base"),
        (gzip.compress(FASTA, mtime=0)[:-20], "truncated"),
        (gzip.compress(FASTA, mtime=0)[:-4], "truncated"),
    ],
)
def test_broken_dna(feed, content, message):
    result = feed("dna_to_bed", content)
    assert result.returncode == 1
    assert message in result.stderr


CAG = b"GG" + b"CAG" * 7 + b"TT"


@pytest.mark.parametrize(
    ("bases", "options", "rows"),
    [
        (CAG.lower(), [], ["1 23 exact:3 7.3 GCA"]),
        (b"A" * 1000, [], ["0 1000 exact:1 1000.0 A"]),
        (b"TGCA" * 6, ["--min-period", 4, "--max-period=4"], ["0 24 exact:4 6.0 TGCA"]),
        (b"TGCA" * 6, ["--min-period", 5], []),
        (CAG, ["--min-copies", 8], []),
        (CAG, ["--min-length", 23], []),
        (
            b"ACCAGTTG",
            ["--kind=order", "--min-copies=2", "--min-length=8"],
            ["0 8 order:4 2.0 ACCA"],
        ),
        (b"-.*Xx AAAA AAAA\tAAAA \n-AAA", [], ["5 17 exact:1 12.0 A"]),
    ],
)
def test_dna_runs(feed, bases, options, rows):
    result = feed("dna_to_bed", b">r\n" + bases, "--runs", *options)
    assert (result.returncode, result.stderr) == (0, "")
    found = (line.split("\t") for line in result.stdout.splitlines())
    assert [" ".join([*row[1:4], row[7], row[9]]) for row in found] == rows


TELOMERE = b"TTAGGGTTAGGGTTACGGTTAGGGTTAGGGTTGGGGTTAGGGTTAGGG"


def reverse_complement(bases):
    return bases[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))


@pytest.mark.parametrize("flag", [["--repeats"], []])
def test_repeats_of_both_strands_have_one_canonical_unit(feed, tmp_path, flag):
    strands = [TELOMERE, reverse_complement(TELOMERE), TELOMERE.replace(b"T", b"u"), TELOMERE * 40]
    records = b"".join(b">%d\n%s\n" % pair for pair in enumerate(strands))
    result = feed("dna_to_bed", records, *flag, "--header", "--max-period", 20)
    assert (result.returncode, result.stderr) == (0, "")
    header, *rows = (line.split("\t") for line in result.stdout.splitlines())
    assert header[:6] == ["#chrom", "start", "end", "name", "score", "strand"]
    assert header[6:] == ["period", "copies", "identity", "consensus", "canonical"]
    assert [row[:4] + row[5:] for row in rows[:3]] == [
        [str(number), "0", "48", "exact:6", ".", "6", "8.0", "0.958", unit, "AACCCT"]
        for number, unit in enumerate(["TTAGGG", "CCCTAA", "TTAGGG"])
    ]
    assert (24 < int(rows[0][4]) < 80, rows[3][4]) == (True, "1000")
    (tmp_path / "rows.bed").write_text(result.stdout)
    assert len(run("bedtools", "sort", "-i", tmp_path / "rows.bed").splitlines()) == 4
    for options in [["--min-score=80.5"], ["--min-copies", 9], ["--min-length", 49]]:
        assert feed("dna_to_bed", b">r\n" + TELOMERE, *flag, *options).stdout == ""


@pytest.mark.parametrize(
    ("bases", "expected"),
    [
        ("AC" * 10 + "A" + "AC" * 11, [("AC", "AC", 21, 22)]),
        ("TTAGGG" * 10 + "TAGGG" + "TTAGGG" * 10, [("TTAGGG", "AACCCT", 21, 21)]),
        (
            "CAG" * 25 + "CAACAGCCGCCA" + "CCG" * 10,
            [("CAG", "AGC", 25, 28), ("GCC", "CCG", 10, 13)],
        ),
        ("A" * 30 + "T" * 30, [("A", "A", 30, 30), ("T", "A", 30, 30)]),
        ("CAG" * 6 + "CRG" + "CAG" * 6, [("CAG", "AGC", 13, 13)]),
        ("CAGTR" * 12 + "C", [("CAGTN", "ACTGN", 12, 13)]),
    ],
)
def test_units_and_copies_come_from_the_alignment(feed, bases, expected):
    rows = feed("dna_to_bed", b">r\n" + bases.encode(), "--repeats").stdout.splitlines()
    for row, (consensus, canonical, least, most) in zip(rows, expected, strict=True):
        *_, copies, identity, unit, either_strand = row.split("\t")
        assert (unit, either_strand) == (consensus, canonical)
        assert least <= float(copies) <= most
        assert float(identity) > 0.9


@pytest.mark.parametrize("job", [[], ["--kind=order"], ["--runs"]])
def test_threads_keep_the_rows_and_their_order(feed, job):
    choose, records = random.Random(1), []
    for number in range(6000):
        unit = bytes(choose.choices(b"ACGT", k=choose.randrange(2, 12)))
        flank = bytes(choose.choices(b"ACGT", k=200_000 if number == 3000 else 100))
        records.append(b">%d\n%s\n" % (number, (flank + unit * 12) * (number % 9 > 0)))
    one, *more = (feed("dna_to_bed", b"".join(records), *job, "--threads", n) for n in [1, 2, 7, 0])
    assert (one.returncode, len(one.stdout.splitlines()) > 2000) == (0, True)
    for other in more:
        assert (other.returncode, other.stdout, other.stderr) == (0, one.stdout, one.stderr)
    for bad in [b"!", b"\0"]:
        broken = feed("dna_to_bed", b"".join(records) + b">x\nAC%sG\n" % bad, *job, "--threads=2")
        assert (broken.returncode, "record x: base 3" in broken.stderr) == (1, True)


def test_runs_have_the_least_rotation_of_either_strand(feed):
    choose = random.Random(1)
    units = [bytes(choose.choices(b"ACGT"[: 2 + at % 3], k=1 + at % 11)) for at in range(400)]
    records = b"".join(b">%d\n%s\n" % (at, unit * 13) for at, unit in enumerate(units))
    rows = [line.split("\t") for line in feed("dna_to_bed", records, "--runs").stdout.splitlines()]
    assert len(rows) >= 400
    for name, start, end, label, *rest in rows:
        unit = (units[int(name)] * 13)[int(start) :][: int(label[6:])].decode()
        strands = [unit, reverse_complement(unit.encode()).decode()]
        least = min(one[at:] + one[:at] for one in strands for at in range(len(unit)))
        copies = f"{(int(end) - int(start)) / len(unit):.1f}"
        assert rest == ["1000", ".", str(len(unit)), copies, "1.000", unit, least]
    assert feed("dna_to_bed", b">r\nAC", "--runs", "--header").stdout.endswith("\tcanonical\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--kind=both"], "one kind"),
        (["--min-score=9"], "from 10 on"),
        (["--min-score=nan"], "from 10 on"),
        (["--min-period=7", "--max-period=6"], "below the least"),
        (["--repeats", "--runs"], "choose one"),
        (["--runs", "--min-score=30"], "no use for --min-score"),
        (["--kind=order", "--max-period=1"], "from 2"),
        (["--bed6"], "--bed6"),
    ],
)
def test_options_that_make_no_sense(feed, options, message):
    result = feed("dna_to_bed", b">r\nAC", *options)
    assert (result.returncode, message in result.stderr) == (2, True)


def test_records_need_names_of_their_own_but_reads_do_not(programs, feed, tmp_path):
    result = feed("dna_to_bed", b">s 1\n%s\n>other\nA\n>s 2\nC\n" % CAG)
    assert (result.returncode, "two records have the name s," in result.stderr) == (1, True)
    mate = b"@s\n%s\n+\n%s\n" % (CAG, b"I" * len(CAG))
    reads = b"".join(b"@instrument:run:lane:%d\nA\n+\nI\n" % number for number in range(1_000_000))
    (tmp_path / "many").write_bytes(mate + reads + mate)
    limited = f"ulimit -d 20000; exec '{programs('dna_to_bed')}' --runs many"
    result = attempt("sh", "-c", limited, cwd=tmp_path)
    assert (result.returncode, result.stderr, result.stdout.count("s\t1\t23")) == (0, "", 2)


@pytest.mark.parametrize("name", ["#1", "Track2", "browser", "!", "chrom", "a\x1b[2J", "b\x9b"])
def test_a_name_that_bed_cannot_hold_is_an_error(feed, name):
    result = feed("dna_to_bed", f">{name}\nACGT\n".encode())
    assert (result.returncode, result.stdout) == (1, "")
    assert (
        "".join(f"\\x{at:02x}" if not 32 < at < 127 else chr(at) for at in name.encode())
        in result.stderr
    )


@pytest.mark.parametrize("mode", ["--runs", "--repeats"])
@pytest.mark.parametrize(
    "bases", ["CGG" * 9 + "AGG" + "CGG" * 9, "TTAGGG" * 9 + "TAGGG" + "TTAGGG" * 8 + "TT", "A" * 40]
)
def test_the_structure_spells_the_row(feed, mode, bases):
    rows = feed("dna_to_bed", f">r\n{bases}\n".encode(), mode, "--structure").stdout.splitlines()
    assert rows
    for _, start, end, *_, structure in map(str.split, rows):
        spelled = re.sub(r"\((\w+)\)(\d+)", lambda part: part[1] * int(part[2]), structure)
        assert (spelled, len(structure) < 30) == (bases[int(start) : int(end)], True)


def test_a_unit_may_have_any_length(feed):
    unit = bytes(random.Random(1).choices(b"ACGT", k=3300))
    (row,) = feed("dna_to_bed", b">r\n" + unit * 4).stdout.splitlines()
    assert row.split()[1:4] + row.split()[9:10] == ["0", "13200", "exact:3300", unit.decode()]


def bgzf_block(content):
    packed = zlib.compress(content, wbits=-15)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(packed) + 25)
    return header + packed + struct.pack("<II", zlib.crc32(content), len(content))


def test_bgzf_in_a_pipe_must_end_with_its_empty_block(programs):
    blocks = [bgzf_block(part) for part in [b">a\nACGT\n", b"", b">b\nACGT\n", b""]]
    for count, status in [(1, 1), (3, 1), (4, 0)]:
        piped = {"input": b"".join(blocks[:count]), "capture_output": True}
        result = subprocess.run([programs("dna_to_bed"), "-"], check=False, **piped)
        assert (result.returncode, b"truncated" in result.stderr) == (status, status == 1)


@pytest.mark.release
def test_a_line_of_more_than_two_billion_bases(programs):
    """It needs 13 GB of memory."""
    line = f"echo '>long'; head -c {2**31} /dev/zero | tr '\\0' N; echo {CAG.decode()}"
    rows = run(
        "sh",
        "-c",
        f"({line}) | '{programs('dna_to_bed')}' --max-period 3 --min-score 12 -",
    )
    assert rows.split()[:3] == ["long", str(2**31 + 1), str(2**31 + 23)]


def test_gaps_and_blanks_in_both_formats(feed):
    for content in [b">a\nAC-GT\n>b\nACG T \n", b"@a\nAC-GT\n+\nIIIII\n@b\nACG T\n+\nIII I"]:
        assert feed("dna_to_bed", content, *PAIRS, 1).stdout.count("\nb\t0\t4\torder:1\t") == 1
