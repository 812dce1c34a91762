//! Turns cells into a sequence, whichever way their numbers are spelled.

use crate::Result;
use opsquares::{Sequence, Value};
use std::borrow::Cow;

/// A line's number, and the text of one cell on it.
pub type Cell<'a> = (usize, &'a str);

pub fn is_gap(cell: &str) -> bool {
    let gaps = ["", "nan", "na", "n/a", "#n/a", "null", "none"];
    gaps.iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

pub fn is_number(cell: &str) -> bool {
    !is_gap(cell) && ['.', ','].into_iter().any(|mark| plain(without_unit(cell).0, mark).is_some())
}

/// `12 kg` gives `12` and `kg`.
fn without_unit(cell: &str) -> (&str, &str) {
    let end =
        cell.rfind(|letter: char| letter.is_ascii_digit()).map_or(cell.len(), |last| last + 1);
    let is_unit = cell.len() - end <= 8 && !cell[end..].trim().contains(char::is_whitespace);
    cell.split_at(if is_unit { end } else { cell.len() })
}

/// `cell` as Rust reads numbers, if it is one with this decimal mark: `1.234,5 €` gives `1234.5`.
fn plain(cell: &str, mark: char) -> Option<Cow<'_, str>> {
    if is_gap(cell) {
        return Some("nan".into());
    } else if mark == '.' && cell.parse::<f64>().is_ok() {
        return Some(cell.into());
    }
    let is_unit = |letter: char| letter.is_whitespace() || "$€£¥%".contains(letter);
    let cell = cell.trim_matches(is_unit);
    let (sign, digits) = cell.strip_prefix(['-', '−']).map_or(("", cell), |rest| ("-", rest));
    let digits = digits.trim_matches(is_unit);
    let (whole, fraction) = digits.split_at(digits.find(mark).unwrap_or(digits.len()));
    let groups: Vec<&str> = whole.split([',', '.', '\'', '’', ' ', '\u{a0}', '\u{202f}']).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    let text = format!("{sign}{}{}", groups.concat(), fraction.replacen(mark, ".", 1));
    ((groups.len() == 1 || is_grouped) && text.parse::<f64>().is_ok()).then_some(text.into())
}

/// The mark with which more of the cells are numbers. `1.234` is one either way, and then the
/// delimiter has to tell.
fn decimal_mark(cells: &[Cell], delimiter: u8) -> Result<char> {
    let unread = |mark| cells.iter().filter(|(_, cell)| plain(cell, mark).is_none()).count();
    let with_point = unread('.');
    let marked = cells.iter().find(|(_, cell)| cell.contains(['.', ',']));
    let Some((line, marked)) = marked else { return Ok('.') };
    let (has_point, with_comma) = (marked.contains('.'), unread(','));
    // If every number has one mark, both readings put them in the same order.
    let all_alike =
        cells.iter().all(|(_, cell)| is_gap(cell) || cell.matches(['.', ',']).count() == 1);
    match delimiter {
        _ if with_point != with_comma => Ok(if with_point < with_comma { '.' } else { ',' }),
        b';' if !has_point => Ok(','),
        b',' => Ok('.'),
        b' ' | b'\t' | b'|' if has_point => Ok('.'),
        _ if all_alike || with_point > 0 => Ok('.'),
        _ => Err(format!(
            "line {line}: {marked} can be read in two ways; give --decimal point or --decimal comma"
        ))?,
    }
}

pub fn sequence(cells: &[Cell], mark: Option<char>, delimiter: u8) -> Result<Sequence> {
    // A unit is dropped only where it is the first number's, so that 2 kg never passes for 2 g.
    let first = cells.iter().find(|(_, cell)| is_number(cell));
    let unit = first.map_or("", |(_, cell)| without_unit(cell).1.trim());
    let odd = cells.iter().find(|(_, cell)| is_number(cell) && without_unit(cell).1.trim() != unit);
    if let Some((line, cell)) = odd.filter(|(_, cell)| cell.contains(char::is_numeric)) {
        Err(format!("line {line}: {cell:?} has another unit than the first number"))?
    }
    let bare = |cell| if is_number(cell) { without_unit(cell).0 } else { cell };
    let cells: Vec<Cell> = cells.iter().map(|&(line, cell)| (line, bare(cell))).collect();
    let mark = mark.map_or_else(|| decimal_mark(&cells, delimiter), Ok)?;
    let shown = |cell: &str| cell.chars().take(40).collect::<String>();
    let texts = cells.iter().map(|&(line, cell)| {
        plain(cell, mark).ok_or_else(|| {
            let remedy = is_number(cell).then(|| format!(" with {mark:?} as the decimal mark"));
            format!("line {line}: {:?} is not a number{}", shown(cell), remedy.unwrap_or_default())
        })
    });
    let texts = texts.collect::<std::result::Result<Vec<_>, _>>()?;
    // Whole numbers stay whole, because a float cannot tell large ones apart.
    if let Some(sequence) = whole::<i64>(&texts).or_else(|| whole::<u64>(&texts)) {
        return Ok(sequence?);
    }
    let mut floats = Vec::with_capacity(texts.len());
    for (text, (line, cell)) in texts.iter().zip(cells) {
        let value: f64 = text.parse()?;
        let is_rounded = text.parse().is_ok_and(|whole: i128| whole != value as i128);
        let has_overflowed = value.is_infinite() && text.contains(|c: char| c.is_ascii_digit());
        if is_rounded || has_overflowed {
            Err(format!("line {line}: {} does not fit a 64-bit float", shown(cell)))?
        }
        floats.push(value);
    }
    Ok(Sequence::new(&floats)?)
}

fn whole<T: Value + Default + std::str::FromStr>(
    texts: &[Cow<str>],
) -> Option<opsquares::Result<Sequence>> {
    let entries = texts.iter().map(|text| match text.parse() {
        Ok(value) => Some((value, false)),
        Err(_) => is_gap(text).then_some((T::default(), true)),
    });
    let (values, gaps): (Vec<T>, Vec<bool>) = entries.collect::<Option<_>>()?;
    Some(Sequence::with_gaps(&values, &gaps))
}
