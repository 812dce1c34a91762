"""midi_shapes, built against the installed package, and what both embeddings share."""

import random
import re
import struct

import pytest
from shell import PROJECT, STRICT, attempt, run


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


FIFTH_LINE = "bar 1, beat 2: G4 G4 G4 Eb4, 2.0 copies, down a 2nd: a sequence\n"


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
    assert (
        feed("midi_shapes", FORMS[form], "--runs").stdout == f"(track 1, channel 1), {FIFTH_LINE}"
    )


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
        "(track 3, channel 2), bar 1, beat 1.45: B3, 10.0 copies, "
        "at the same pitch: a literal repeat\n"
        '"Flûte \\"1\\"\\x0a\\x1b\\xe9" (track 2, channel 1), bar 3, beat 2: D#4 A#4 F#4, '
        "3.0 copies, up a perfect 5th: a sequence\n"
    )


def test_a_rolled_chord_is_one_note(feed):
    rolled = [event for at, pitch in enumerate(TUNE) for event in played([40, pitch], 480 * at, 20)]
    content = song(timed(*rolled), division=480)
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
    line = ", bar 1, beat 1: G5 G5 G5 Eb5, 2.0 copies, down a 2nd: a sequence\n"
    assert (result.stdout, result.stderr) == ("(track 1)" + line, "")
    if name in ("two hands", "a bass that outlasts"):
        assert without.stdout == "(track 1, channel 1)" + line
    else:
        assert (without.stdout, "--melody" in without.stderr) == ("", True)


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


def test_nothing_found_is_said(feed):
    assert feed("midi_shapes", song(LEAD), "--runs", 9).stderr == "no repeats found\n"
    assert "drums aside" in feed("midi_shapes", song(track(9, [[36]] * 8))).stderr


def test_a_note_of_no_length_hides_no_other(feed):
    content = song(timed((0, HIGH), (0, RELEASE), *played(TUNE), *AGAIN), division=480)
    assert ": G5 G5 G5 Eb5, 2.0 copies" in feed("midi_shapes", content, "--runs").stdout


@pytest.mark.parametrize(
    "messages",
    [
        [b"\xf0\x05\x7e\x7f\x09\x03\xf7", b"\xb2\x00\x78", b"\xc2\x00"],
        [b"\xf0\x0a\x41\x10\x42\x12\x40\x13\x15\x02\x16\xf7"],
        [b"\xf0\x08\x43\x10\x4c\x00\x00\x7e\x00\xf7", b"\xb2\x00\x7f", b"\xc2\x00"],
        [b"\xf0\x08\x43\x10\x4c\x08\x02\x07\x02\xf7"],
    ],
    ids=["GM2", "GS", "XG bank", "XG part"],
)
def test_drums_on_another_channel_are_left_out(feed, messages):
    for channel, lines in [(2, 0), (3, 1)]:
        events = [*((0, message) for message in messages), *played(TUNE, 480, channels=[channel])]
        result = feed("midi_shapes", song(timed(*events), division=480), "--runs")
        assert (result.returncode, result.stdout.count("\n")) == (0, lines)


def sung(notes):
    """A file from pairs of a pitch and a length in eighths."""
    events, tick = [], 0
    for pitch, eighths in notes:
        events += played([pitch], tick, 240 * eighths)
        tick += 240 * eighths
    return song(timed(*events), division=480)


C_MAJOR = [12 * octave + step for octave in range(4, 9) for step in (0, 2, 4, 5, 7, 9, 11)]
FIGURE = list(zip([7, 9, 8, 12, 10, 11], [2, 1, 1, 1, 1, 2], strict=True))
PHRASE = [(64, 2), (67, 1), (69, 1), (72, 3), (71, 1), (69, 2), (62, 2), (65, 4), (60, 1), (64, 1)]
PHRASE += [(74, 2), (71, 3), (67, 1), (76, 2), (69, 1), (65, 1), (62, 4)]


@pytest.mark.parametrize(
    ("notes", "row", "words"),
    [
        (PHRASE * 2, "1 0 32 16 2.00", "at the same pitch: a literal repeat\n"),
        ([*PHRASE, *PHRASE[:-3], (79, 2), (55, 4)], "1 0 32 16 2.00", "with 2 notes changed\n"),
        (
            [*PHRASE, *PHRASE[:7], (65, 2), (66, 2), *PHRASE[8:]],
            "1 0 32 16 2.00",
            ": a literal repeat, with 1 note changed\n",
        ),
        (
            [(C_MAJOR[degree + up], length) for up in range(3) for degree, length in FIGURE],
            "1 0 12 4 3.00",
            "C4 E4 D4 A4 F4 G4, 3.0 copies, up a 2nd: a sequence\n",
        ),
        (
            [(60 + wide * (degree - 7), length) for wide in (1, 3, 5) for degree, length in FIGURE],
            "1 0 12 4 3.00",
            ": the same contour\n",
        ),
    ],
    ids=["literal", "another ending", "an ornament", "sequence", "contour"],
)
def test_what_a_listener_hears_has_one_line(feed, notes, row, words):
    header, found = feed("midi_shapes", sung(notes), "--tsv").stdout.splitlines()
    assert header.split("\t") == ["track", "start", "end", "period", "copies", "score"]
    assert found.split("\t")[:5] == row.split()
    assert feed("midi_shapes", sung(notes)).stdout.endswith(words)


def test_copies_share_their_rhythm_and_chance_gives_few(feed):
    choose = random.Random(1)
    unsteady = [(pitch, choose.choice([1, 2, 3, 5])) for pitch, _ in PHRASE * 2]
    assert feed("midi_shapes", sung(unsteady)).stdout == ""
    tunes = [
        [(choose.choice(C_MAJOR[7:17]), choose.choice([1, 1, 2, 4])) for _ in range(200)]
        for _ in range(40)
    ]
    assert sum(feed("midi_shapes", sung(tune)).stdout.count("\n") for tune in tunes) < 15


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
        for name in ["drums", "melody", "midi_file", "notation", "timeline"]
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
