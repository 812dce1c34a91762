//! Reads a column of dates or counts, and places its rows on an even grid.

use crate::Result;
use crate::numbers::Cell;
use chrono::format::{Parsed, StrftimeItems, parse};
use chrono::{DateTime, NaiveDate};

/// With a blank for any mark between the parts.
const DATES: &str = "%Y %m %d,%d %m %Y,%m %d %Y,%d %B %Y,%B %d %Y,%Y %B %d,%d %m %y,%m %d %y,%d %B %y,%Y %m,%m %Y,%B %Y,%Y %B,%B %y,%Y Q%q,Q%q %Y,%Y%m%d,%Y%m";
const CLOCKS: [&str; 5] = ["", " %H %M", " %H %M %S", " %I %M %p", " %I %M %S %p"];

pub fn formats() -> impl Iterator<Item = String> {
    let dated = DATES.split(',').flat_map(|date| CLOCKS.map(|clock| format!("{date}{clock}")));
    ["%+".into()].into_iter().chain(dated).chain([String::new()])
}

/// In milliseconds. The empty format is for a whole number, such as a year.
pub fn read(cell: &str, format: &str) -> Option<i64> {
    if format.is_empty() {
        return cell.parse::<i32>().ok().map(i64::from);
    } else if format == "%+" {
        return Some(cell.parse::<DateTime<chrono::FixedOffset>>().ok()?.timestamp_millis());
    }
    let is_mark = |&(at, letter): &(usize, char)| {
        !letter.is_alphanumeric() || letter == 'T' && cell[..at].ends_with(char::is_numeric)
    };
    let words: String =
        cell.char_indices().map(|one| if is_mark(&one) { ' ' } else { one.1 }).collect();
    let mut parts = Parsed::new();
    parse(&mut parts, words.trim_end(), StrftimeItems::new(format)).ok()?;
    let year = parts.year().or(parts.year_mod_100().map(|year| 1969 + (year + 31) % 100))?;
    let month = parts.month().or(parts.quarter().map(|quarter| 3 * quarter - 2))?;
    let time = NaiveDate::from_ymd_opt(year, month, parts.day().unwrap_or(1))?
        .and_time(parts.to_naive_time().unwrap_or_default());
    // Blanks are optional, so 2024 would otherwise pass for April 202.
    (year >= 1000
        && (format.contains(' ') && words.contains([' ', 'Q'])
            || words.len() == format.len() + 2 && !format.contains(' ')))
    .then(|| time.and_utc().timestamp_millis())
}

/// For each step of the grid the row that lies there, by whichever format leaves the fewest empty.
pub fn place(cells: &[Cell], formats: &[String]) -> Result<Vec<Option<usize>>> {
    let grids = formats.iter().map(|format| {
        let times = cells.iter().map(|&(line, cell)| {
            read(cell, format).ok_or(format!("line {line}: {cell:?} is no date like the others"))
        });
        Ok(grid(cells, &times.collect::<std::result::Result<Vec<_>, _>>()?))
    });
    let rank = |grid: &Result<Result<Vec<_>>>| match grid {
        Ok(Ok(rows)) => (0, rows.len(), !rows.iter().flatten().is_sorted()),
        _ => (1 + u8::from(grid.is_err()), 0, false),
    };
    grids.min_by_key(rank).ok_or("there is no format for the dates")??
}

fn grid(cells: &[Cell], times: &[i64]) -> Result<Vec<Option<usize>>> {
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by_key(|&row| times[row]);
    let steps: Vec<f64> =
        order.windows(2).map(|pair| (times[pair[1]] - times[pair[0]]) as f64).collect();
    let mut sorted: Vec<f64> = steps.iter().copied().filter(|&step| step > 0.0).collect();
    sorted.sort_by(f64::total_cmp);
    // Months differ, so the step is the mean of those that are about as short as any.
    let short = sorted.get(sorted.len() / 10).copied().unwrap_or(1.0);
    sorted.retain(|step| (step / short).round() == 1.0);
    let (usual, mut rows) =
        (sorted.iter().sum::<f64>() / sorted.len().max(1) as f64, vec![Some(order[0])]);
    for (pair, step) in order.windows(2).zip(steps) {
        let ((before, _), (line, date), count) =
            (cells[pair[0]], cells[pair[1]], (step / usual).round());
        if step == 0.0 {
            Err(format!("line {line}: {date} is on line {before} too; keep one row for each date"))?
        } else if count < 1.0
            || (step / usual - count).abs() > 0.35 + count / 100.0
            || rows.len() as f64 + count > 100.0 * times.len() as f64
        {
            let remedy = "mend it, or leave the dates out to read the rows in turn";
            Err(format!("line {line}: {date} is out of step with line {before}; {remedy}"))?
        }
        rows.resize(rows.len() + count as usize - 1, None);
        rows.push(Some(pair[1]));
    }
    Ok(rows)
}
