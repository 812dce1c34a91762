"""The two example programs, built against the installed package."""

import gzip
import random
import re
import struct
import subprocess
import zlib

import pytest
from shell import PROJECT, STRICT, attempt, cmake_build, run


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
        records.append(b">#%d\n%s\n" % (number % 5999, (flank + unit * 12) * (number % 9 > 0)))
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
        (["--min-period=501"], "500 by default"),
        (["--repeats", "--runs"], "choose one"),
        (["--runs", "--min-score=30"], "no use for --min-score"),
        (["--kind=order", "--max-period=1"], "from 2"),
        (["--bed6"], "--bed6"),
    ],
)
def test_options_that_make_no_sense(feed, options, message):
    result = feed("dna_to_bed", b">r\nAC", *options)
    assert (result.returncode, message in result.stderr) == (2, True)


def test_names_that_collide_among_millions(programs, feed, tmp_path):
    doubles = b">s 1\n%s\n>quiet\nA\n>quiet\nC\n>s 2\n%s\n" % (CAG, CAG)
    result = feed("dna_to_bed", doubles, "--runs")
    assert (result.returncode, len(result.stdout.splitlines())) == (0, 2)
    assert re.findall(r"2 records have the name (\w+)", result.stderr) == ["s"]
    reads = b"".join(b">instrument:run:lane:%d\nA\n" % number for number in range(2_000_000))
    (tmp_path / "many").write_bytes(b">s\n%s\n%s>s\nA\n" % (CAG, reads))
    limited = f"ulimit -d 20000; exec '{programs('dna_to_bed')}' --runs many"
    result = attempt("sh", "-c", limited, cwd=tmp_path)
    assert (result.returncode, result.stderr.count("\n")) == (0, 1)
    assert "2 records have the name s," in result.stderr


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


def test_a_line_of_more_than_two_billion_bases(programs):
    """It needs 9 GB of memory."""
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


@pytest.mark.parametrize("mode", ["--runs", "--repeats"])
def test_bedtools_takes_every_row(feed, tmp_path, mode):
    names = [b"#1", b"Track2", b"browser", b"!", b"chrom", b"chromosome"]
    result = feed(
        "dna_to_bed", b"".join(b">%s\n%s\n" % (name, TELOMERE + CAG) for name in names), mode
    )
    assert "would skip the rows of #1, so they say %231" in result.stderr
    (tmp_path / "rows.bed").write_text(result.stdout)
    merged = run("bedtools", "merge", "-d", 99, "-i", tmp_path / "rows.bed").split()[::3]
    assert merged == ["%231", "%54rack2", "%62rowser", "%21", "%63hrom", "chromosome"]


@pytest.mark.parametrize("name", ["dna_to_bed", "midi_shapes"])
def test_help_and_bad_command_lines(feed, name):
    assert "--runs" in feed(name, None, "--help").stdout
    for options in [
        ["x"],
        [1, 2],
        ["--kind", "both"],
        ["--runs", "--kind"],
        ["--runs", "--kind=a"],
    ]:
        result = feed(name, b"", *options)
        assert (result.returncode, "usage" in result.stderr) == (2, True)


def chunk(kind, content):
    return kind + struct.pack(">I", len(content)) + content


def song(*tracks, form=1, division=96):
    return chunk(b"MThd", struct.pack(">HHH", form, len(tracks), division)) + b"".join(tracks)


def track(channel, chords, events=b""):
    """One chord to a beat of half a second; an empty one is a rest."""
    for chord in chords:
        events += b"".join(bytes([0, 0x90 + channel, pitch, 80]) for pitch in chord)
        events += bytes([96, 0xB0 + channel, 7, 100])
        events += b"".join(bytes([0, 0x90 + channel, pitch, 0]) for pitch in chord)
    events += b"\0\xff\x2f\0"
    return chunk(b"MTrk", events)


FIFTH = [[], [67], [67], [55, 67, 60], [63], [], [65], [65], [65], [62]]
SONG = song(track(0, FIFTH), track(9, [[36]] * 8), track(1, [[40]]))


def test_midi_shapes(programs, tmp_path):
    (tmp_path / "fifth.mid").write_bytes(SONG)
    assert run(programs("midi_shapes"), tmp_path / "fifth.mid") == (
        "track 1, channel 1: 8 notes\n"
        "  0.50 s: G4 G4 G4 Eb4 | 3.00 s: F4 F4 F4 D4\n"
        "track 3, channel 2: 1 notes\n"
    )


LEAD = track(0, FIFTH)
# After its first note, it never gives a status again.
RUNNING = b"\x60\x90\x43\x50" + b"".join(
    b"\0\xff\x01\x01a\0\xf0\x01\xf7" + bytes([96, pitch, 80])
    for pitch in [67, 67, 63, 65, 65, 65, 62]
)
FORMS = {
    "plain": song(LEAD),
    "long text": song(track(0, FIFTH, b"\0\xff\x01\x82\x2c" + b"a" * 300)),
    "unknown chunk": song(chunk(b"Junk", b"MTrk!") + LEAD),
    "long header": chunk(b"MThd", struct.pack(">HHHH", 0, 1, 96, 0)) + LEAD,
    "padding": song(LEAD) + b"\x1a" * 9,
    "undeclared track": song() + LEAD,
    "format 2": song(LEAD, chunk(b"MTrk", b"\0\xff\x58\x02\x01\x05"), form=2),
    "SMPTE": song(LEAD, division=(256 - 24) << 8 | 8),
    "running status": song(chunk(b"MTrk", RUNNING)),
    "RIFF": b"RIFF\0\0\0\0RMIDDISP\1\0\0\0a\0data"
    + struct.pack("<I", len(song(LEAD)))
    + song(LEAD),
}


@pytest.mark.parametrize("form", FORMS)
def test_midi_as_programs_write_it(feed, form):
    assert feed("midi_shapes", FORMS[form], "--runs").stdout == (
        "(track 1, channel 1), bar 1, beat 2: G4 G4 G4 Eb4, 2.0 copies, down a 2nd\n"
    )
    assert "  0.50 s: G4 G4 G4 Eb4 | " in feed("midi_shapes", FORMS[form]).stdout


def test_midi_runs_as_a_musician_reads_them(feed):
    # Five sharps, and 3/4 after one bar of 4/4.
    conductor = chunk(b"MTrk", b"\0\xff\x59\x02\x05\0\x83\0\xff\x58\x04\x03\x02\x18\x08")
    name = b'Fl\xc3\xbbte "1"\n\x1b\xe9'
    rising = [[]] * 8 + [[pitch + shift] for shift in (0, 7, 14) for pitch in (63, 70, 66)]
    flute = track(0, rising, b"\0\xff\x03" + bytes([len(name)]) + name)
    # Each chord is spread over 26 ms.
    rolled = b"".join(bytes([43, 0x91, 40, 80, 5, 0x91, 59, 80]) for _ in range(10))
    assert feed(
        "midi_shapes", song(conductor, flute, chunk(b"MTrk", rolled)), "--runs", 9
    ).stdout == (
        "(track 3, channel 2), bar 1, beat 1.45: B3, 10.0 copies, at the same pitch\n"
        '"Flûte \\"1\\"\\x0a\\x1b\\xe9" (track 2, channel 1), bar 3, beat 2: D#4 A#4 F#4, '
        "3.0 copies, up a perfect 5th\n"
    )


def test_a_rolled_chord_is_one_note_in_every_listing(feed):
    rolled = [event for at, pitch in enumerate(TUNE) for event in played([40, pitch], 480 * at, 20)]
    content = song(timed(*rolled), division=480)
    assert "8 notes\n  0.00 s: G5 G5 G5 Eb5 | " in feed("midi_shapes", content).stdout
    assert ": G5 G5 G5 Eb5, 2.0 copies" in feed("midi_shapes", content, "--runs").stdout


def timed(*events):
    """A track from pairs of a tick and a message."""
    content, before = b"", 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        step, before = tick - before, tick
        content += bytes([0x80 | step >> 7, step & 0x7F]) + message
    return chunk(b"MTrk", content + b"\0\xff\x2f\0")


def played(pitches, start=0, step=480, length=None, channels=(0,)):
    for at, pitch in enumerate(pitches):
        channel, tick = channels[at % len(channels)], start + at * step
        yield tick, bytes([0x90 + channel, pitch, 80])
        yield tick + (length or step), bytes([0x80 + channel, pitch, 0])


def meter(quarters, beats, power=2):
    return round(480 * quarters), bytes([0xFF, 0x58, 4, beats, power, 24, 8])


TUNE = [79, 79, 79, 75, 77, 77, 77, 74]
BASS = [36, 43, 40, 48, 38, 45, 41, 36, 47, 39, 44, 37, 46, 42, 35, 49]
VOICES = {
    "two hands": [*played(TUNE), *played(BASS, step=240)],
    "three strings": [*played(TUNE, channels=(0, 1, 2))],
    "legato": [*played(TUNE, length=560, channels=(0, 1)), *played(BASS, step=240)],
    "overlaps of 100 ms": [*played(TUNE, length=576, channels=(0, 1)), *played(BASS, step=240)],
    "overlaps of 180 ms": [*played(TUNE, length=650, channels=(0, 1)), *played(BASS, step=240)],
    "a bass that outlasts": [*played(TUNE), *played(BASS[:7], 240, length=1000, channels=(3,))],
}


@pytest.mark.parametrize("name", VOICES)
def test_the_melody_is_the_highest_line(feed, name):
    content = song(timed(*VOICES[name], *played([99] * 3, channels=(9,))), division=480)
    without, result = (feed("midi_shapes", content, "--runs", *more) for more in [[], ["--melody"]])
    assert (
        ("no repeats" in without.stderr) == ("--melody" in without.stderr) == (not without.stdout)
    )
    line = "(track 1), bar 1, beat 1: G5 G5 G5 Eb5, 2.0 copies, down a 2nd\n"
    assert (result.stdout, result.stderr) == (line, "")
    assert "track 1: 8 notes\n  0.00 s: G5" in feed("midi_shapes", content, "--melody").stdout


HIGH, RELEASE = bytes([0x90, 96, 80]), bytes([0x80, 96, 0])
# Much later the same key is played again, and its release must not be taken for the first note's.
AGAIN = [(9000, HIGH), (9200, RELEASE)]


@pytest.mark.parametrize(
    "high_note",
    [
        [(0, HIGH), (400, bytes([0xB0, 123, 0]))],
        [(0, HIGH), (400, bytes([0xB0, 120, 0]))],
        [(0, HIGH), (400, bytes([0xB0, 127, 0]))],
        [(0, HIGH), (200, HIGH), (400, RELEASE)],
        [(0, HIGH), (100, HIGH), (200, HIGH), (400, RELEASE)],
        [(0, HIGH), (0, HIGH), (400, RELEASE)],
    ],
)
def test_a_high_note_that_has_ended_hides_nothing(feed, high_note):
    content = song(timed(*high_note, *played(TUNE, 480), *AGAIN), division=480)
    assert ": G5 G5 G5 Eb5, 2.0 copies" in feed("midi_shapes", content, "--runs", "--melody").stdout


def test_legato_of_one_channel_keeps_repeated_notes(feed):
    content = song(timed(*played(TUNE, length=576)), division=480)
    assert ": G5 G5 G5 Eb5, 2.0 copies" in feed("midi_shapes", content, "--runs", "--melody").stdout


def test_nothing_found_is_said_and_the_melody_only_suggested_where_it_applies(feed):
    assert feed("midi_shapes", song(LEAD), "--runs", 9).stderr == "no repeats found\n"
    two_hands = song(timed(*VOICES["two hands"]), division=480)
    assert "--melody" in feed("midi_shapes", two_hands, "--runs").stderr


@pytest.mark.parametrize(
    ("meters", "tick", "place"),
    [
        ([(4, 3), (7, 1), (8, 4)], 12 * 480, "bar 4, beat 1"),
        ([(4, 3), (7, 1), (8, 4)], 7 * 480, "bar 2, beat 4"),
        ([(4, 7, 3), (7.5, 1, 3), (8, 2), (12, 4)], 12 * 480, "bar 4, beat 1"),
        ([(0, 6, 3), (3, 5, 3), (5.5, 1, 3), (6, 6, 3)], 6 * 480, "bar 3, beat 1"),
        ([(7, 4), (8, 4)], 8 * 480, "bar 3, beat 1"),
        # These do not add up, or not to the meter that follows.
        ([(4, 3), (7, 2), (9, 4)], 9 * 480, "bar 4, beat 1"),
        ([(4, 3), (7, 1), (8, 5)], 8 * 480, "bar 4, beat 1"),
        ([(4, 2)], 8 * 480, "bar 4, beat 1"),
        ([], 4 * 480 - 10, "bar 2, beat 1"),
        ([], 5 * 480 + 12, "bar 2, beat 2"),
        ([], 4 * 480 - 60, "bar 1, beat 4.88"),
        ([(3, 3)], 3 * 480 - 10, "bar 2, beat 1"),
    ],
)
def test_bars_and_beats_as_the_score_has_them(feed, meters, tick, place):
    content = song(
        timed(*(meter(*one) for one in meters)), timed(*played(TUNE, tick)), division=480
    )
    assert f", {place}: G5" in feed("midi_shapes", content, "--runs").stdout


def test_a_value_above_127_is_a_warning_unless_it_is_a_pitch(feed):
    for message, status in [(b"\xb0\x07\xc8", 0), (b"\xc0\x80", 0), (b"\x90\xc8\x40", 1)]:
        result = feed(
            "midi_shapes", song(timed((9, message), *played(TUNE)), division=480), "--runs"
        )
        assert (result.returncode, "Eb5" in result.stdout) == (status, status == 0)
        assert "above 127" in result.stderr


@pytest.mark.parametrize(
    ("pitches", "unit"),
    [
        ([59, 63, 66], "B3 D#4 F#4"),
        ([56, 60, 63], "Ab3 C4 Eb4"),
        ([61, 65, 68], "Db4 F4 Ab4"),
        ([64, 66, 67, 69, 71, 72, 75], "E4 F#4 G4 A4 B4 C5 D#5"),
        ([60, 62, 63, 65, 67, 68, 71], "C4 D4 Eb4 F4 G4 Ab4 B4"),
    ],
)
def test_a_unit_is_spelled_in_one_key(feed, pitches, unit):
    content = song(timed(*played(pitches * 3)), division=480)
    assert f": {unit}, 3.0 copies" in feed("midi_shapes", content, "--runs").stdout
    assert f"s: {unit} | " in feed("midi_shapes", content, len(pitches)).stdout


def test_the_manual_shows_real_output(programs, tmp_path):
    (tmp_path / "fifth.mid").write_bytes(song(track(0, FIFTH, b"\0\xff\x03\x06Violin")))
    path = {
        "PATH": f"{programs('dna_to_bed').parent}:{programs('midi_shapes').parent}:/usr/bin:/bin"
    }
    sessions = re.findall(
        r"^\$ (.*)\n((?:[^$`].*\n)*)", (PROJECT / "docs/examples.md").read_text(), re.M
    )
    assert len(sessions) >= 4
    for command, output in sessions:
        assert run("sh", "-c", command, cwd=tmp_path, env=path).split() == output.split()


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


def test_the_midi_reader_under_libfuzzer(tmp_path):
    sources = [
        PROJECT / f"examples/midi_shapes/{name}.cpp"
        for name in ["melody", "midi_file", "notation", "timeline"]
    ]
    flags = [
        "-std=c++17",
        "-O1",
        "-fsanitize=fuzzer,address,undefined",
        "-fno-sanitize-recover=all",
    ]
    run("clang++", *flags, *STRICT.split(), PROJECT / "fuzz/midi_file.cpp", *sources, cwd=tmp_path)
    (tmp_path / "corpus").mkdir()
    for name, content in FORMS.items():
        (tmp_path / "corpus" / name).write_bytes(content)
    result = attempt("./a.out", "-seed=1", "-runs=100000", "corpus", cwd=tmp_path)
    assert (result.returncode, "Done 100000 runs" in result.stderr) == (0, True), result.stderr
