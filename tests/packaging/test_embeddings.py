"""The two example programs, built against the installed package."""

import gzip
import random
import struct

import pytest
from shell import attempt, cmake_build, run


@pytest.fixture(scope="module")
def programs(source, prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    for name in ["dna_to_bed", "midi_shapes"]:
        cmake_build(source / "examples" / name, folder / name, f"-DCMAKE_PREFIX_PATH={prefix}")
    return lambda name: folder / name / name


@pytest.fixture
def feed(programs, tmp_path):
    def feed(name, content, *options):
        if content is not None:
            (tmp_path / "input").write_bytes(content)
        return attempt(programs(name), tmp_path / "input", *options)

    return feed


# A soft-masked tandem repeat across a line break, a run of N, and the square ACCA|GTTG.
FASTA = b">one first\nNNGATTa\ncagattACA" + b"N" * 50 + b"\n>empty\n\n>two\nACCAGTTG\n"
FASTQ = b"@one first\nNNGATTacagattACAN\n+\n@>IIIIIIIIIIIIIII\n@empty\n\n+\n\n"
FASTQ += b"@two\nACCA\nGTTG\n+two\nIIII\n@III"
BED = "one\t2\t16\texact:7\ntwo\t0\t8\torder:4\n"


@pytest.mark.parametrize(
    "content", [FASTA, FASTQ, b"\xef\xbb\xbf" + FASTA.replace(b"\n", b" \r\n")]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_dna_to_bed(feed, content, pack):
    result = feed("dna_to_bed", pack(content), 4)
    assert (result.returncode, result.stdout, result.stderr) == (0, BED, "")


def test_dna_in_many_records(feed):
    records = b"".join(b">r%d\nACGTTGCAACGTTGCA\n" % number for number in range(5000))
    lines = feed("dna_to_bed", gzip.compress(records)).stdout.splitlines()
    assert lines == [f"r{number}\t0\t16\texact:8" for number in range(5000)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        (b"", "no records"),
        (b"ACGT\n", "line 1 is no FASTA"),
        (b">a\nAC-GT\n", "record a: base 3 is '-'"),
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


def track(channel, chords):
    """One chord to a beat of half a second; an empty one is a rest."""
    events = b""
    for chord in chords:
        events += b"".join(bytes([0, 0x90 + channel, pitch, 80]) for pitch in chord)
        events += bytes([96, 0xB0 + channel, 7, 100])
        events += b"".join(bytes([0, 0x90 + channel, pitch, 0]) for pitch in chord)
    events += b"\0\xff\x2f\0"
    return b"MTrk" + struct.pack(">I", len(events)) + events


FIFTH = [[], [67], [67], [55, 67, 60], [63], [], [65], [65], [65], [62]]
SONG = (
    b"MThd"
    + struct.pack(">IHHH", 6, 1, 3, 96)
    + track(0, FIFTH)
    + track(9, [[36]] * 8)
    + track(1, [[40]])
)


def test_midi_shapes(programs, tmp_path):
    (tmp_path / "fifth.mid").write_bytes(SONG)
    assert run(programs("midi_shapes"), tmp_path / "fifth.mid") == (
        "track 1, channel 1: 8 notes\n"
        "  0.50 s: G4 G4 G4 Eb4 | 3.00 s: F4 F4 F4 D4\n"
        "track 3, channel 2: 1 notes\n"
    )


def test_missing_and_truncated_midi(feed):
    for content in [None, b"no music", *(SONG[:size] for size in range(len(SONG)))]:
        result = feed("midi_shapes", content)
        assert result.returncode == 1
        assert "midi_shapes: " in result.stderr


def test_corrupt_midi_never_crashes(feed):
    choose, outcomes = random.Random(1), set()
    for _ in range(500):
        corrupt = bytearray(SONG)
        corrupt[choose.randrange(len(SONG))] = choose.randrange(256)
        result = feed("midi_shapes", corrupt)
        outcomes.add((result.returncode, "midi_shapes: " in result.stderr))
    assert outcomes == {(0, False), (1, True)}
