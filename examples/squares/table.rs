//! Finds the series in a file: all of a list of numbers, or one column of a table in order of time.

use crate::numbers::{self, Cell, is_gap, is_number};
use crate::options::{Job, Options};
use crate::records::{self, Record};
use crate::{Result, times};
use opsquares::Sequence;

/// `note` tells the user what was decided for them.
pub fn read(bytes: &[u8], options: &Options, note: &mut dyn FnMut(String)) -> Result<Sequence> {
    let delimiters: &[u8] = if options.decimal_mark == Some(',') { b"\t;|" } else { b"\t;|," };
    let (delimiter, records) = records::read(bytes, delimiters)?;
    let table = Table::new(&records, note)?;
    let cells = if options.column.is_none() && table.is_list(delimiter) {
        let lines = table.body.iter();
        lines.flat_map(|row| row.cells.iter().map(|cell| (row.line, cell.as_str()))).collect()
    } else {
        table.series(options, delimiter, note)?
    };
    numbers::sequence(&cells, options.decimal_mark, delimiter)
}

struct Table<'a> {
    /// Any title, and the header.
    above: &'a [Record],
    body: Vec<&'a Record>,
    width: usize,
    /// The first column of dates or counts, and the formats that it may have.
    dates: Option<(usize, Vec<String>)>,
    /// The other columns that hold mostly numbers.
    numeric: Vec<usize>,
}

impl<'a> Table<'a> {
    fn new(records: &'a [Record], note: &mut dyn FnMut(String)) -> Result<Self> {
        // pandas heads its index with nothing, and numbers the columns that have no name.
        let is_numbering =
            |row: &Record| row.line == 1 && row.cell(0).is_empty() && row.cell(1) == "0";
        let has_number = |row: &Record| row.cells.iter().any(|cell| is_number(cell));
        let first = records.iter().position(|row| has_number(row) && !is_numbering(row));
        let first = first.ok_or("there is no number, from line 1 to the end")?;
        let sample: Vec<&Record> =
            records[first..].iter().step_by(1 + records.len() / 200).collect();
        let mostly = |column: usize, holds: &dyn Fn(&str) -> bool| {
            let cells = sample.iter().map(|row| row.cell(column)).filter(|cell| !is_gap(cell));
            2 * cells.clone().filter(|cell| holds(cell)).count() > cells.count()
        };
        let width = sample[sample.len() / 2].cells.len();
        let mut numeric: Vec<usize> =
            (0..width).filter(|&column| width == 1 || mostly(column, &is_number)).collect();
        // Rising whole numbers are times only under a header, since 1,5 may be one number.
        let counts: Vec<i64> = sample.iter().filter_map(|row| row.cell(0).parse().ok()).collect();
        let has_header = records[..first].last().is_some_and(|row| row.cells.len() > 1);
        let is_counted = has_header && numeric.len() > 1 && counts.len() > 2 && counts.is_sorted();
        let dates = (0..width)
            .filter(|&column| is_counted && column == 0 || !numeric.contains(&column))
            .map(|column| {
                let fits =
                    |format: &String| mostly(column, &|cell| times::read(cell, format).is_some());
                (column, times::formats().filter(fits).collect::<Vec<_>>())
            });
        let dates: Vec<_> = dates.filter(|(_, formats)| !formats.is_empty()).collect();
        numeric.retain(|&column| !is_counted || column > 0);
        // A year that stands on several rows is only a label.
        let is_label = |column: usize| {
            is_counted && column == 0 && counts.windows(2).any(|pair| pair[0] == pair[1])
        };
        let dates = dates.into_iter().min_by_key(|(_, formats)| formats[0].is_empty());
        let dates = dates.filter(|(column, _)| !is_label(*column));
        let is_data = |row: &Record| match &dates {
            Some((column, formats)) => {
                formats.iter().any(|format| times::read(row.cell(*column), format).is_some())
            }
            None => {
                row.cells.len() >= width.min(2)
                    && numeric.iter().all(|&column| !is_word(row.cell(column)))
                    || is_number(row.cell(0)) && !is_word(row.cell(0))
            }
        };
        let is_spacer =
            |at: usize| at < first && records[at].cells == [""] && is_word(records[at + 1].cell(0));
        let start = (0..records.len()).find(|&at| is_data(&records[at]) && !is_spacer(at));
        let start = start.unwrap_or(first);
        // A lone column has nothing beside it to tell a spoilt first value from a header.
        let is_spoilt = |cell: &str| cell.starts_with('#') || cell.split(' ').any(is_number);
        let is_late = width == 1 && start > 1 && is_spoilt(records[start - 1].cell(0));
        let (above, below) = records.split_at(start - usize::from(is_late));
        let end = below.iter().rposition(|row| is_data(row) || width == 1).unwrap_or(0) + 1;
        let mut body = Vec::new();
        for (number, row) in below.iter().enumerate() {
            if row.cells.iter().any(|cell| is_total(cell))
                || number >= end
                    && !numeric.iter().any(|&column| is_number(row.cell(column)))
                    && row.cells.len() < width.max(2)
            {
                note(format!("line {} is a total or a footnote, and is left out", row.line));
            } else {
                body.push(row);
            }
        }
        Ok(Self { above, body, width, dates, numeric })
    }

    /// Numbers on one line, or on lines of any length with only blanks between them.
    fn is_list(&self, delimiter: u8) -> bool {
        let full = self.body.iter().filter(|row| row.cells.len() == self.width).count();
        let is_wrapped = self.body.last().is_some_and(|last| last.cells.len() < self.width)
            && full + 1 == self.body.len();
        let is_ragged = delimiter == b' ' && 4 * full < 3 * self.body.len();
        let begin_with_numbers = self.body.iter().all(|row| !is_word(row.cell(0)));
        self.dates.is_none()
            && begin_with_numbers
            && (self.body.len() == 1 || is_ragged || is_wrapped && b" \t".contains(&delimiter))
    }

    fn choose(&self, wanted: Option<&str>) -> Result<usize> {
        let name = |column: usize| {
            let mut names = self.above.iter().rev().map(|row| row.cell(column));
            names.find(|name| !name.is_empty()).unwrap_or("")
        };
        let choice = |&column: &usize| format!("{} ({:?})", column + 1, name(column));
        let choices: Vec<String> = self.numeric.iter().map(choice).collect();
        let (line, choices) = (self.body.first().map_or(1, |row| row.line), choices.join(", "));
        let columns: Vec<usize> = match wanted.map(str::trim) {
            Some(wanted) => (0..self.width)
                .filter(|&column| name(column).to_lowercase() == wanted.to_lowercase())
                .collect(),
            None => self.numeric.clone(),
        };
        match (&columns[..], wanted, wanted.and_then(|wanted| wanted.parse().ok())) {
            (&[column], ..) => Ok(column),
            (_, _, Some(number @ 1..)) if number <= self.width => Ok(number - 1),
            ([], Some(wanted), _) => {
                Err(format!("there is no column {wanted:?}. These hold numbers: {choices}"))?
            }
            ([], None, _) => Err(format!("line {line}: there is no column of numbers"))?,
            _ => Err(format!(
                "line {line}: several columns hold numbers: {choices}. Choose one with --column, or give --decimal comma if they are one"
            ))?,
        }
    }

    fn series(
        &self,
        options: &Options,
        delimiter: u8,
        note: &mut dyn FnMut(String),
    ) -> Result<Vec<Cell<'a>>> {
        let column = self.choose(options.column.as_deref())?;
        let header = self.above.last().map(|row| row.cells.len());
        let width = header.filter(|&len| len > 1 && delimiter == b',').unwrap_or(self.width);
        let step = |number: usize| self.body[number].line - self.body[number - 1].line;
        // A cell too many or too few would put another column's number in this one's place.
        for (number, Record { line, cells }) in self.body.iter().enumerate() {
            let len = cells.len();
            let is_short = len <= column || delimiter == b' ' && len < self.width;
            if is_short || cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                Err(format!("line {line}: there are {len} cells, where the table has {width}"))?
            } else if self.width == 1 && number > 1 && step(number) > step(1) {
                note(format!("line {} is empty and is left out; write NA for a gap", line - 1));
            }
        }
        let cells = |column: usize| {
            self.body.iter().map(|row| (row.line, row.cell(column))).collect::<Vec<_>>()
        };
        let values = cells(column);
        let (line, _) = values.first().ok_or("there are only totals")?;
        note(format!("reading column {} from line {line}", column + 1));
        let Some((dates, formats)) = self.dates.as_ref().filter(|dates| dates.0 != column) else {
            return Ok(values);
        };
        let mut rows = times::place(&cells(*dates), formats)?;
        // Squares and runs take the values in turn, as prices on trading days need.
        rows.retain(|row| row.is_some() || matches!(options.job, Job::Repeats));
        if !rows.iter().copied().eq((0..values.len()).map(Some)) {
            note(format!("positions count {} steps from the earliest date", rows.len()));
        }
        Ok(rows.into_iter().map(|row| row.map_or((0, ""), |row| values[row])).collect())
    }
}

/// Only words make a title or a header. Any other cell is a value, or an error.
fn is_word(cell: &str) -> bool {
    !is_gap(cell)
        && !is_number(cell)
        && (cell.contains(char::is_alphabetic)
            || cell.len() > 2 && !cell.contains(char::is_numeric))
}

fn is_total(cell: &str) -> bool {
    let totals = ["total", "subtotal", "sum", "mean", "average"];
    let is_one = |word: &str| totals.iter().any(|one| word.eq_ignore_ascii_case(one));
    cell.len() < 24 && cell.split(|letter: char| !letter.is_alphabetic()).any(is_one)
}
