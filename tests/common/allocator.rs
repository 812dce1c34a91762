//! An allocator that measures, and that fails on request.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};

pub struct Watched;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// Counts down with each request, and the one that finds it at 0 fails.
static UNTIL_FAILURE: AtomicIsize = AtomicIsize::new(-1);

// SAFETY: every request is passed to the system's allocator, or refused.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if UNTIL_FAILURE.fetch_sub(1, Relaxed) == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promises are the system allocator's conditions.
        let block = unsafe { System.alloc(layout) };
        if !block.is_null() {
            PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the block came from the system's allocator.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if UNTIL_FAILURE.fetch_sub(1, Relaxed) == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the block came from the system's allocator.
        let moved = unsafe { System.realloc(block, layout, size) };
        if !moved.is_null() {
            LIVE.fetch_sub(layout.size(), Relaxed);
            PEAK.fetch_max(LIVE.fetch_add(size, Relaxed) + size, Relaxed);
        }
        moved
    }
}

pub fn live_bytes() -> usize {
    LIVE.load(Relaxed)
}

/// The most bytes that were allocated at once during `work`, beyond those before it.
pub fn peak_bytes<T>(work: impl FnOnce() -> T) -> usize {
    let before = live_bytes();
    PEAK.store(before, Relaxed);
    work();
    PEAK.load(Relaxed) - before
}

/// Runs `work` with its `nth` allocation failing. Also says whether it made that many.
pub fn failing<T>(nth: usize, work: impl FnOnce() -> T) -> (T, bool) {
    UNTIL_FAILURE.store(nth as isize, Relaxed);
    let result = work();
    (result, UNTIL_FAILURE.swap(-1, Relaxed) < 0)
}
