//! The paper's small tools, which describe the shape of a whole sequence.

use crate::model::{Meter, Monitor, Result};
use crate::sequence::Sequence;
use crate::suffix_tree::Text;
use crate::sys::memory::{self, TryGrow};

/// One character of an order code: how a value stands among the values before it.
///
/// ```
/// use opsquares::{Code, Sequence};
///
/// assert_eq!(Sequence::new(&[5, 9, 9])?.order_code(None)?[2], Code { less: 1, equal: 1 });
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Code {
    /// How many of them are smaller.
    pub less: usize,
    /// How many of them are equal.
    pub equal: usize,
}

impl Code {
    pub(crate) fn at(text: &Text, start: usize, offset: usize) -> Self {
        let (less, equal) = text.count(start, offset);
        Self { less, equal }
    }
}

/// Each takes O(n log n).
impl Sequence {
    /// The order code. Two sequences have the same one exactly when they are order-isomorphic.
    ///
    /// ```
    /// use opsquares::Sequence;
    ///
    /// assert_eq!(Sequence::new(&[1, 1, 2])?.order_code(None)?, Sequence::new(&[5, 5, 9])?.order_code(None)?);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Gap`](crate::Error::Gap), [`Error::TreeTooLong`](crate::Error::TreeTooLong),
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory) and
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn order_code(&self, monitor: Option<&Monitor>) -> Result<Vec<Code>> {
        self.describe(monitor, |text, meter| {
            let mut code = memory::with_capacity(text.len())?;
            for position in 0..text.len() {
                meter.tick(position, text.len())?;
                code.push(Code::at(text, 0, position));
            }
            Ok(code)
        })
    }

    /// The op-borders, ascending: each `b` in `1..len` such that the first `b` values are
    /// order-isomorphic to the last `b`.
    ///
    /// ```
    /// use opsquares::Sequence;
    ///
    /// assert_eq!(Sequence::new(&[67, 67, 67, 63, 65, 65, 65, 62])?.borders(None)?, [1, 4]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Gap`](crate::Error::Gap), [`Error::TreeTooLong`](crate::Error::TreeTooLong),
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory) and
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn borders(&self, monitor: Option<&Monitor>) -> Result<Vec<usize>> {
        self.describe(monitor, |text, meter| {
            let (len, matches) = (text.len(), prefix_matches(text, meter)?);
            select(len.saturating_sub(1), meter, |border| matches[len - border] as usize == border)
        })
    }

    /// The initial op-periods, ascending: each `p` in `1..=len` such that the blocks of `p` values
    /// from the start are all order-isomorphic. A short last block must match their prefix.
    ///
    /// ```
    /// use opsquares::Sequence;
    ///
    /// assert_eq!(Sequence::new(&[67, 67, 67, 63, 65, 65, 65, 62])?.periods(None)?, [1, 4, 7, 8]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Gap`](crate::Error::Gap), [`Error::TreeTooLong`](crate::Error::TreeTooLong),
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory) and
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn periods(&self, monitor: Option<&Monitor>) -> Result<Vec<usize>> {
        self.describe(monitor, |text, meter| {
            let (len, matches) = (text.len(), prefix_matches(text, meter)?);
            select(len, meter, |period| {
                (period..len)
                    .step_by(period)
                    .all(|block| matches[block] as usize >= period.min(len - block))
            })
        })
    }

    fn describe<T>(
        &self,
        monitor: Option<&Monitor>,
        tool: impl FnOnce(&Text, Meter) -> Result<T>,
    ) -> Result<T> {
        let meter = Meter::start(monitor);
        let answer = tool(&Text::without_gaps(self, meter.part(0.0, 0.3))?, meter.part(0.3, 1.0))?;
        meter.finish()?;
        Ok(answer)
    }
}

/// The numbers in `1..=max` that pass `test`.
fn select(max: usize, meter: Meter, test: impl Fn(usize) -> bool) -> Result<Vec<usize>> {
    let mut selected = Vec::new();
    for number in 1..=max {
        meter.check()?;
        if test(number) {
            selected.try_push(number)?;
        }
    }
    Ok(selected)
}

/// For each position from 1, the longest window there that is isomorphic to a prefix: the Z
/// algorithm.
fn prefix_matches(text: &Text, meter: Meter) -> Result<Vec<u32>> {
    let mut matches = memory::filled(text.len(), 0, meter)?;
    let mut furthest = 0..0;
    for start in 1..text.len() {
        meter.tick(start, text.len())?;
        let mut len = furthest.end.max(start) - start;
        match matches[start - furthest.start] {
            inside if (inside as usize) < len => len = inside as usize,
            _ => {
                len = text.extend_match(start, text, 0, len, meter)?;
                furthest = start..start + len;
            }
        }
        matches[start] = len as u32;
    }
    Ok(matches)
}
