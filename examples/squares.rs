//! Lists the squares, runs or approximate runs of a melody, or of a file of whitespace-separated numbers.
//!
//! `cargo run --release --example squares -- [--runs | --approx] [FILE]`. In a file, `nan` is a gap.

use opsquares::{ApproxRun, Kinds, Query, Run, Sequence, Square, Value};
use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The opening of Beethoven's Fifth, as MIDI pitches.
const MELODY: [u8; 20] =
    [67, 67, 67, 63, 65, 65, 65, 62, 67, 67, 67, 63, 68, 68, 68, 67, 75, 75, 75, 72];

fn main() -> ExitCode {
    let (flags, arguments): (Vec<_>, Vec<_>) = std::env::args_os()
        .skip(1)
        .partition(|argument| argument == "--runs" || argument == "--approx");
    let list = match flags.first() {
        None => list_squares,
        Some(flag) if flag == "--runs" => list_runs,
        Some(_) => list_approx_runs,
    };
    let result = match &arguments[..] {
        _ if flags.iter().any(|flag| *flag != flags[0]) => Err("choose --runs or --approx".into()),
        [] if flags.is_empty() => show_melody(),
        [] => Sequence::new(&MELODY).map_err(Into::into).and_then(|melody| list(&melody)),
        [path] if path != "--help" => {
            let path = Path::new(path);
            read(path)
                .map_err(|error| format!("{}: {error}", path.display()).into())
                .and_then(|sequence| list(&sequence))
        }
        _ => Err("usage: squares [--runs | --approx] [FILE]".into()),
    };
    match result {
        Err(error)
            if error
                .downcast_ref()
                .is_none_or(|io: &io::Error| io.kind() != io::ErrorKind::BrokenPipe) =>
        {
            eprintln!("squares: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn show_melody() -> Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "Beethoven's Fifth: {MELODY:?}\nSquares with arms of 2 notes or more:")?;
    for Square { start, arm } in Sequence::new(&MELODY)?.find(&Query::new().arms(2..))? {
        let (left, right) = MELODY[start..][..2 * arm].split_at(arm);
        writeln!(out, "start {start:2}, arm {arm}: {left:?} {right:?}")?;
    }
    Ok(())
}

fn list_runs(sequence: &Sequence) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "start\tperiod\tlength\tkind")?;
    for run in sequence.run_cursor(&Query::new().kinds(Kinds::ORDER | Kinds::EXACT))? {
        let Run { start, period, length, kind } = run?;
        let kind = if kind == Kinds::EXACT { "exact" } else { "order" };
        writeln!(out, "{start}\t{period}\t{length}\t{kind}")?;
    }
    Ok(out.flush()?)
}

/// Those that rank alike, and then those with equal values.
fn list_approx_runs(sequence: &Sequence) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "start\tperiod\tlength\tmismatches\tscore\tkind")?;
    for (kind, name) in [(Kinds::ORDER, "order"), (Kinds::EXACT, "exact")] {
        for run in sequence.approx_run_cursor(&Query::new().kinds(kind))? {
            let ApproxRun { start, period, length, mismatches, score } = run?;
            writeln!(out, "{start}\t{period}\t{length}\t{mismatches}\t{score}\t{name}")?;
        }
    }
    Ok(out.flush()?)
}

fn list_squares(sequence: &Sequence) -> Result<()> {
    let (mut out, mut count) = (BufWriter::new(io::stdout().lock()), 0u64);
    writeln!(out, "start\tarm")?;
    for square in sequence.cursor(&Query::new())? {
        let Square { start, arm } = square?;
        writeln!(out, "{start}\t{arm}")?;
        count += 1;
    }
    out.flush()?;
    eprintln!("{count} squares in {} values", sequence.len());
    Ok(())
}

fn read(path: &Path) -> Result<Sequence> {
    parse(&decode(&std::fs::read(path)?))
}

/// UTF-8, or UTF-16 if a byte-order mark says so. What cannot be decoded fails later, as no number.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = units.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit));
        String::from_utf16_lossy(&units.collect::<Vec<_>>())
    };
    match bytes {
        [0xff, 0xfe, units @ ..] => utf16(units, u16::from_le_bytes),
        [0xfe, 0xff, units @ ..] => utf16(units, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => String::from_utf8_lossy(text).into_owned(),
    }
}

fn parse(text: &str) -> Result<Sequence> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let words: Vec<(usize, &str)> = (1..)
        .zip(lines)
        .flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)))
        .collect();
    // Whole numbers stay whole, because a float cannot tell large ones apart.
    if let Some(sequence) = parse_whole::<i64>(&words).or_else(|| parse_whole::<u64>(&words)) {
        return Ok(sequence?);
    }
    let floats = words.iter().map(|&(line, word)| {
        let shown: String = word.chars().take(40).collect();
        let value: f64 =
            word.parse().map_err(|_| format!("line {line}: {shown:?} is not a number"))?;
        let rounded = word.parse().is_ok_and(|whole: i128| whole != value as i128);
        let overflowed = value.is_infinite() && word.contains(|c: char| c.is_ascii_digit());
        if rounded || overflowed {
            Err(format!("line {line}: {shown} does not fit a 64-bit float"))
        } else {
            Ok(value)
        }
    });
    Ok(Sequence::new(&floats.collect::<std::result::Result<Vec<_>, _>>()?)?)
}

fn parse_whole<T: Value + Default + std::str::FromStr>(
    words: &[(usize, &str)],
) -> Option<opsquares::Result<Sequence>> {
    let entries = words.iter().map(|(_, word)| match word.parse() {
        Ok(value) => Some((value, false)),
        Err(_) => word.eq_ignore_ascii_case("nan").then_some((T::default(), true)),
    });
    let (values, gaps): (Vec<T>, Vec<bool>) = entries.collect::<Option<_>>()?;
    Some(Sequence::with_gaps(&values, &gaps))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(bytes: &[u8]) -> std::result::Result<u64, String> {
        let sequence = parse(&decode(bytes)).map_err(|error| error.to_string())?;
        Ok(sequence.count(&Query::new()).unwrap())
    }

    #[test]
    fn numbers_are_read_however_they_were_saved() {
        for bytes in [
            &b"1 2\n3 4"[..],
            b"\xef\xbb\xbf1\r\n2\r\n\r\n3.0\t4e0\r\n",
            b"\xff\xfe1\0 \x002\0 \x003\0 \x004\0",
        ] {
            assert_eq!(count(bytes), Ok(4));
        }
        assert_eq!(count(b""), Ok(0));
        assert_eq!(count(b"9007199254740992 9007199254740993 NaN 1"), Ok(1));
    }

    #[test]
    fn anything_else_is_an_error_with_its_line() {
        assert_eq!(count(b"1\r\n\r\n2,5"), Err(r#"line 3: "2,5" is not a number"#.into()));
        assert_eq!(count(b"1\r\xe9"), Err("line 2: \"\u{fffd}\" is not a number".into()));
        assert_eq!(count(b"1e999"), Err("line 1: 1e999 does not fit a 64-bit float".into()));
        assert!(count(b"0.5 9007199254740993").is_err());
    }
}
