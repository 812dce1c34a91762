//! Allocation that fails with an error, where the standard library's would abort.

use super::resources::available_memory;
use crate::model::{Error, Meter, Result};
use std::alloc::{Layout, alloc};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    prefer_huge_pages(items.spare_capacity_mut());
    Ok(items)
}

pub fn boxed<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout has a size.
    let block = NonNull::new(unsafe { alloc(Layout::new::<T>()) }.cast::<T>());
    let block = block.ok_or(Error::OutOfMemory)?;
    // SAFETY: the block is fresh, from the global allocator, and has this type's layout.
    unsafe {
        block.write(value);
        Ok(Box::from_raw(block.as_ptr()))
    }
}

/// Linux grants more than it has, and then kills the process that uses it, so this asks first.
pub fn room_for_results<T>(count: u64) -> Result<Vec<T>> {
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    let bytes = count.saturating_mul(size_of::<T>());
    if bytes >= 1 << 26 && bytes > available_memory() {
        return Err(Error::OutOfMemory);
    }
    with_capacity(count)
}

/// Makes room for `more`. Gigabytes of small pages would take too long to free after a cancellation.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve(more)?;
    prefer_huge_pages(&mut items.spare_capacity_mut()[..more]);
    Ok(())
}

/// Asks for huge pages under a large buffer: they cut the cost of first touch and of random access.
fn prefer_huge_pages<T>(buffer: &mut [MaybeUninit<T>]) {
    #[cfg(target_os = "linux")]
    if size_of_val(buffer) >= 4 << 20 {
        const ALIGN: usize = 1 << 16;
        let start = buffer.as_mut_ptr().cast::<u8>();
        let skipped = start.addr().wrapping_neg() % ALIGN;
        let len = (size_of_val(buffer) - skipped) / ALIGN * ALIGN;
        // SAFETY: the range lies inside the buffer, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = buffer;
}

/// `item(0), item(1), ...`, made in pieces: touching gigabytes takes too long to go unwatched.
#[inline]
pub fn tabulate<T>(len: usize, meter: Meter, item: impl FnMut(usize) -> T) -> Result<Vec<T>> {
    let mut items = Vec::new();
    refill(&mut items, len, meter, item).map(|()| items)
}

/// The same, in a buffer that is used again.
#[inline]
pub fn refill<T>(
    items: &mut Vec<T>,
    len: usize,
    meter: Meter,
    mut item: impl FnMut(usize) -> T,
) -> Result<()> {
    const PIECE: usize = 1 << 16;
    items.clear();
    if items.capacity() < len {
        *items = Vec::new();
        *items = with_capacity(len)?;
    }
    for from in (0..len).step_by(PIECE) {
        meter.check()?;
        items.extend((from..len.min(from + PIECE)).map(&mut item));
    }
    Ok(())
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
        T: Clone;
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
        T: Clone,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }
}
