//! Allocation that fails with an error, where the standard library's would abort.

use crate::model::{Meter, Result};
use crate::sys::os;

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    os::prefer_huge_pages(items.spare_capacity_mut());
    Ok(items)
}

/// `item(0), item(1), ...`, made in pieces: touching gigabytes takes too long to go unwatched.
#[inline]
pub fn tabulate<T>(len: usize, meter: Meter, mut item: impl FnMut(usize) -> T) -> Result<Vec<T>> {
    const PIECE: usize = 1 << 16;
    let mut items = with_capacity(len)?;
    for from in (0..len).step_by(PIECE) {
        meter.check()?;
        items.extend((from..len.min(from + PIECE)).map(&mut item));
    }
    Ok(items)
}

pub fn filled<T: Copy>(len: usize, value: T, meter: Meter) -> Result<Vec<T>> {
    tabulate(len, meter, |_| value)
}

/// Lengthens a small buffer to `len`, if it is shorter.
pub fn grow<T: Clone>(items: &mut Vec<T>, len: usize, value: T) -> Result<()> {
    if items.len() < len {
        items.try_reserve(len - items.len())?;
        items.resize(len, value);
    }
    Ok(())
}

pub trait TryGrow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;

    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }
}
