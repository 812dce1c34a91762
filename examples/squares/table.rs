//! Finds the series in a file: all of a list of numbers, or one column of a table.

use crate::Result;
use crate::numbers::{self, Cell, is_gap, is_number};
use crate::options::Options;
use crate::records::{self, Record};
use opsquares::Sequence;

/// Tells the user what was decided for them.
type Note<'a> = &'a mut dyn FnMut(String);

pub fn read(bytes: &[u8], options: &Options, note: Note) -> Result<Sequence> {
    let delimiters: &[u8] = if options.decimal_mark == Some(',') { b"\t;" } else { b"\t;," };
    let (delimiter, records) = records::split(&records::decode(bytes), delimiters)?;
    let cells = match list(&records, delimiter).filter(|_| options.column.is_none()) {
        Some(lines) => list_cells(lines, note),
        None => {
            Table::new(&records, note)?.column_cells(options.column.as_deref(), delimiter, note)?
        }
    };
    let mark = options.decimal_mark.map_or_else(|| numbers::decimal_mark(&cells, delimiter), Ok)?;
    numbers::sequence(&cells, mark)
}

fn is_value(cell: &str) -> bool {
    is_gap(cell) || is_number(cell)
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|letter: char| letter.is_ascii_digit())
}

/// The lines below any title, if they are a list of numbers and no table.
fn list(records: &[Record], delimiter: Option<u8>) -> Option<&[Record]> {
    let are_values = |record: &Record| record.cells.iter().all(|cell| is_value(cell));
    let first = records.iter().position(are_values).unwrap_or(0);
    let (above, lines) = records.split_at(first);
    let is_list = match (delimiter, lines) {
        // A line that begins with a number is no title, but a list with a fault.
        (None, _) if above.iter().any(|record| is_number(record.cell(0))) => return Some(records),
        (None, _) => lines.first().is_none_or(are_values),
        (Some(_), [line]) => first == 0 && are_values(line),
        // Numbers that are only wrapped leave the last line short.
        (Some(b'\t'), [full @ .., last]) => {
            first == 0
                && lines.iter().all(are_values)
                && full.iter().any(|line| line.cells.len() != last.cells.len())
        }
        _ => false,
    };
    is_list.then_some(lines)
}

fn list_cells<'a>(lines: &'a [Record], note: Note) -> Vec<Cell<'a>> {
    let width = lines.first().map_or(0, |line| line.cells.len());
    let alike = lines.iter().filter(|line| line.cells.len() == width).count();
    if width > 1 && alike > 1 && 10 * alike >= 9 * lines.len() {
        note(format!(
            "warning: the lines look like a table of {width} columns, but are read as one series; --column reads one"
        ));
    } else if let Some(pair) =
        lines.windows(2).find(|pair| width == 1 && pair[1].line > pair[0].line + 1)
    {
        note(format!(
            "warning: line {} is empty and is left out; write NA for a missing value",
            pair[0].line + 1
        ));
    }
    lines.iter().flat_map(|line| line.cells.iter().map(|cell| (line.line, cell.as_str()))).collect()
}

struct Table<'a> {
    /// Any title, and the header.
    above: &'a [Record],
    body: &'a [Record],
    /// The columns that hold mostly numbers.
    numeric: Vec<usize>,
}

impl<'a> Table<'a> {
    fn new(records: &'a [Record], note: Note) -> Result<Self> {
        let numeric = numeric_columns(records);
        let is_data = |record: &Record| {
            numeric
                .iter()
                .all(|&column| column < record.cells.len() && is_value(record.cell(column)))
                && numeric.iter().any(|&column| is_number(record.cell(column)))
        };
        let Some(mut first) = records.iter().position(is_data) else {
            let line = records.last().map_or(1, |record| record.line);
            Err(format!("there is no column of numbers, up to line {line}"))?
        };
        // Dates or days in the first column show where the data begin and end.
        let labels = &records[first..];
        let is_dated = 4 * labels.iter().filter(|record| has_digit(record.cell(0))).count()
            >= 3 * labels.len();
        if is_dated && records[first].cells.len() > 1 {
            let like = shape(records[(first + 1).min(records.len() - 1)].cell(0));
            first +=
                usize::from(!has_digit(records[first].cell(0)) && !is_below_header(records, first));
            first -= records[..first]
                .iter()
                .rev()
                .take_while(|record| shape(record.cell(0)) == like)
                .count();
        } else {
            let header = records[..first]
                .iter()
                .rposition(|record| numeric.iter().any(|&column| !is_value(record.cell(column))));
            first = header.map_or(first, |header| header + 1);
        }
        let (above, mut body) = records.split_at(first);
        while let [rest @ .., last] = body
            && (is_total(last.cell(0))
                || last.cells.len() > 1
                    && is_dated
                    && !has_digit(last.cell(0))
                    && !is_gap(last.cell(0))
                || !is_value(last.cell(0)) && last.cells.len() == 1 && body[0].cells.len() > 1)
        {
            note(format!(
                "warning: line {} looks like a total or a footnote, and is left out",
                last.line
            ));
            body = rest;
        }
        Ok(Self { above, body, numeric })
    }

    /// The cells above a column, nearest first.
    fn names(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.above
            .iter()
            .rev()
            .map(move |record| record.cell(column))
            .filter(|name| !name.is_empty())
    }

    fn described(&self, column: usize) -> String {
        let name = self.names(column).next().map_or(String::new(), |name| format!(" ({name:?})"));
        format!("{}{name}", column + 1)
    }

    fn choose(&self, wanted: Option<&str>, delimiter: Option<u8>) -> Result<usize> {
        let width = self.body.first().map_or(0, |record| record.cells.len());
        let choices = self
            .numeric
            .iter()
            .map(|&column| self.described(column))
            .collect::<Vec<_>>()
            .join(", ");
        let Some(wanted) = wanted else {
            let may_be_decimals =
                delimiter == Some(b',') && width <= 2 && self.names(1).next().is_none();
            let or_else =
                if may_be_decimals { ", or give --decimal comma if they are one" } else { "" };
            return match self.numeric[..] {
                [column] => Ok(column),
                _ => Err(format!(
                    "several columns hold numbers: {choices}. Choose one with --column{or_else}"
                ))?,
            };
        };
        let named = |is_same: fn(&str, &str) -> bool| {
            (0..width)
                .filter(|&column| self.names(column).any(|name| is_same(name, wanted.trim())))
                .collect::<Vec<_>>()
        };
        let mut named = [
            named(|one, other| one == other),
            named(|one, other| one.to_lowercase() == other.to_lowercase()),
        ]
        .into_iter();
        match (named.find(|columns| !columns.is_empty()).as_deref(), wanted.parse::<usize>()) {
            (Some(&[column]), _) => Ok(column),
            (Some(_), _) => {
                Err(format!("several columns are called {wanted:?}. Give a number: {choices}"))?
            }
            (None, Ok(number)) if (1..=width).contains(&number) => Ok(number - 1),
            _ => Err(format!("there is no column {wanted:?}. These hold numbers: {choices}"))?,
        }
    }

    fn column_cells(
        &self,
        wanted: Option<&str>,
        delimiter: Option<u8>,
        note: Note,
    ) -> Result<Vec<Cell<'a>>> {
        let column = self.choose(wanted, delimiter)?;
        let mut widths: Vec<usize> = self.body.iter().map(|record| record.cells.len()).collect();
        widths.sort_unstable();
        let usual = widths.get(widths.len() / 2).copied().unwrap_or(0);
        let width = self
            .above
            .last()
            .map(|header| header.cells.len())
            .filter(|&width| width > 1 && delimiter == Some(b','));
        // A cell too many or too few would put another column's number in this one's place.
        for Record { line, cells } in self.body {
            let most = width.unwrap_or(usual);
            let is_short = cells.len() <= column || delimiter.is_none() && cells.len() < usual;
            if is_short || cells.iter().skip(most).any(|cell| !cell.is_empty()) {
                Err(format!(
                    "line {line}: there are {} cells, where the table has {most} columns",
                    cells.len()
                ))?
            }
        }
        if let Some(first) = self.body.first() {
            note(format!("reading column {} from line {}", self.described(column), first.line));
        }
        Ok(self.body.iter().map(|record| (record.line, record.cell(column))).collect())
    }
}

/// Text above a column's first number does not count against it.
fn numeric_columns(records: &[Record]) -> Vec<usize> {
    let mut counts: Vec<(usize, usize)> = Vec::new();
    for record in records {
        counts.resize(counts.len().max(record.cells.len()), (0, 0));
        for (cell, (numbers, texts)) in record.cells.iter().zip(&mut counts) {
            *numbers += usize::from(is_number(cell));
            *texts += usize::from(!is_value(cell));
        }
    }
    let headings = records
        .iter()
        .take_while(|record| !record.cells.iter().any(|cell| is_number(cell)))
        .count();
    let is_numeric = |&(numbers, texts): &(usize, usize)| numbers > texts.saturating_sub(headings);
    (0..counts.len()).filter(|&column| is_numeric(&counts[column])).collect()
}

/// If not, a first row of numbers without a date is itself the header, as in `month,2023,2024`.
fn is_below_header(records: &[Record], row: usize) -> bool {
    let is_header = |record: &Record| record.cells.iter().skip(1).any(|cell| !is_value(cell));
    row > 0 && is_header(&records[row - 1])
}

/// `2024-01-31` and `2024-2-1` are both `0-0-0`, and `Jan 2024` is `a 0`.
fn shape(cell: &str) -> Vec<char> {
    let kind = |letter: char| match letter {
        '0'..='9' => '0',
        _ if letter.is_alphabetic() => 'a',
        _ => letter,
    };
    let mut shape: Vec<char> = cell.chars().map(kind).collect();
    shape.dedup();
    shape
}

fn is_total(label: &str) -> bool {
    let label = label.trim_end_matches(':');
    ["total", "grand total", "sum", "mean", "average"]
        .iter()
        .any(|word| label.eq_ignore_ascii_case(word))
}
