//! Cuts a file into records of cells.

use crate::Result;

pub struct Record {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Record {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// UTF-8, or UTF-16 if a byte-order mark says so, with `\n` for each line break. What cannot be
/// decoded fails later, as no number.
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = units.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit));
        String::from_utf16_lossy(&units.collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, units @ ..] => utf16(units, u16::from_le_bytes),
        [0xfe, 0xff, units @ ..] => utf16(units, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => String::from_utf8_lossy(text).into_owned(),
    };
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// The first of `delimiters` that parts most of the records, and those records. If none does, blanks
/// part the cells.
pub fn split(text: &str, delimiters: &[u8]) -> Result<(Option<u8>, Vec<Record>)> {
    for &delimiter in delimiters.iter().filter(|&&delimiter| text.contains(char::from(delimiter))) {
        let mut records = delimited(text, delimiter)?;
        let parted = records.iter().filter(|record| record.cells.len() > 1).count();
        if 2 * parted > records.len() {
            records.retain(|record| record.cells.iter().any(|cell| !cell.is_empty()));
            return Ok((Some(delimiter), records));
        }
    }
    let records = (1..).zip(text.lines()).map(|(line, text)| Record { line, cells: words(text) });
    Ok((None, records.filter(|record| !record.cells.is_empty()).collect()))
}

fn delimited(text: &str, delimiter: u8) -> Result<Vec<Record>> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true);
    let mut records = Vec::new();
    for record in reader.from_reader(text.as_bytes()).into_records() {
        let record = record?;
        let at = record.position().ok_or("a record has no position")?;
        // That position is before any empty lines.
        let empty = text.bytes().skip(at.byte() as usize).take_while(|&byte| byte == b'\n').count();
        let line = at.line() as usize + empty;
        // A quotation mark that is never closed swallows the lines after it.
        if record
            .iter()
            .any(|cell| cell.lines().skip(1).any(|rest| rest.contains(char::from(delimiter))))
        {
            Err(format!(
                "line {line}: a quoted cell runs on over other rows; close its quotation mark"
            ))?
        }
        records.push(Record {
            line,
            cells: record.iter().map(|cell| unquoted(cell).to_owned()).collect(),
        });
    }
    Ok(records)
}

fn words(line: &str) -> Vec<String> {
    let whole = unquoted(line);
    if whole.len() < line.trim().len() && !whole.contains('"') {
        return vec![whole.to_owned()];
    }
    line.split_whitespace().map(|word| unquoted(word).to_owned()).collect()
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}
