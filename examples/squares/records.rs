//! Cuts a file into records of cells.

use crate::Result;
use crate::numbers::is_number;

pub struct Record {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Record {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The first of `delimiters` that parts most lines, or else a blank, and the records that have text.
pub fn read(bytes: &[u8], delimiters: &[u8]) -> Result<(u8, Vec<Record>)> {
    let text = encoding_rs::UTF_8.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
    for &delimiter in delimiters {
        let records = split(&text, delimiter)?;
        if 2 * records.iter().filter(|record| record.cells.len() > 1).count() > records.len() {
            return Ok((delimiter, records));
        }
    }
    let mut records = split(&text.replace('\t', " "), b' ')?;
    for record in records.iter_mut().filter(|record| record.cells.len() > 1) {
        record.cells.retain(|cell| !cell.is_empty());
    }
    // A blank may also stand inside a number, as in 1 234 or 12 kg.
    let whole = |record: &Record| record.cells.join(" ");
    let data = || records.iter().filter(|record| is_number(record.cell(0)));
    if data().count() > 1 && data().all(|record| is_number(&whole(record))) {
        let groups = || data().flat_map(|row| row.cells[1..].iter().map(|cell| (row.line, cell)));
        if let Some((line, _)) = groups().find(|(_, group)| is_number(group))
            && !groups().any(|(_, group)| group.starts_with('0'))
        {
            let remedy = "put commas between the columns, or no blank in a number";
            Err(format!("line {line}: a blank may set apart thousands or columns; {remedy}"))?
        }
        records.iter_mut().for_each(|record| record.cells = vec![whole(record)]);
    }
    Ok((b' ', records))
}

fn split(text: &str, delimiter: u8) -> Result<Vec<Record>> {
    let (mut reader, mut records) = (csv::ReaderBuilder::new(), Vec::new());
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    for record in reader.from_reader(text.as_bytes()).into_records() {
        let record = record?;
        let at = record.position().ok_or("a record has no position")?;
        // That position is before any empty lines.
        let rest = text[at.byte() as usize..].trim_start_matches('\n');
        let line = at.line() as usize + text.len() - at.byte() as usize - rest.len();
        let runs_on = |cell: &str| cell.lines().skip(1).any(|row| row.contains(delimiter as char));
        if delimiter != b' ' && record.iter().any(runs_on) {
            Err(format!("line {line}: a quoted cell runs on over other rows; close it"))?
        }
        if record.len() == 1 && rest.starts_with('"') || record.iter().any(|cell| !cell.is_empty())
        {
            let cells = record.iter().map(|cell| cell.trim_matches('"').into()).collect();
            records.push(Record { line, cells });
        }
    }
    Ok(records)
}
