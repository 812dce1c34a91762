//! Lists the squares, runs or repeats of a melody, or of the numbers in a file.

mod numbers;
mod options;
mod records;
mod table;
#[cfg(test)]
mod tests;
mod times;

use opsquares::{Kinds, Query, Repeat, Run, Sequence, Square};
use options::{Job, Options};
use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The opening of Beethoven's Fifth, as MIDI pitches.
const MELODY: [u8; 20] =
    [67, 67, 67, 63, 65, 65, 65, 62, 67, 67, 67, 63, 68, 68, 68, 67, 75, 75, 75, 72];

const KINDS: [(Kinds, &str); 2] = [(Kinds::ORDER, "order"), (Kinds::EXACT, "exact")];

fn main() -> ExitCode {
    match run(&Options::parse(std::env::args_os()).unwrap_or_else(|error| error.exit())) {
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

fn run(options: &Options) -> Result<()> {
    let list = match (options.job, &options.path) {
        (Job::Squares, None) => return show_melody(),
        (Job::Squares, _) => list_squares,
        (Job::Runs, _) => list_runs,
        (Job::Repeats, _) => list_repeats,
    };
    let Some(path) = &options.path else { return list(&Sequence::new(&MELODY)?) };
    let mut note = |note: String| eprintln!("squares: {}: {note}", path.display());
    let sequence = std::fs::read(path)
        .map_err(Into::into)
        .and_then(|bytes| table::read(&bytes, options, &mut note))
        .map_err(|error| format!("{}: {error}", path.display()))?;
    list(&sequence)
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
    for run in sequence.run_cursor(&Query::new())? {
        let Run { start, period, length, kind } = run?;
        let kind = if kind == Kinds::EXACT { "exact" } else { "order" };
        writeln!(out, "{start}\t{period}\t{length}\t{kind}")?;
    }
    Ok(out.flush()?)
}

/// Those that rank alike, and then those with equal values.
fn list_repeats(sequence: &Sequence) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "start\tperiod\tlength\tcopies\tidentity\tscore\tkind")?;
    for (kind, name) in KINDS {
        for row in sequence.repeats(&Query::new().kinds(kind))?.rows() {
            let Repeat { start, length, period, copies, identity, score } = *row;
            let period = (period * 100.0).round() / 100.0;
            writeln!(
                out,
                "{start}\t{period}\t{length}\t{copies:.1}\t{identity:.3}\t{score:.0}\t{name}"
            )?;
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
