//! A buffer whose parts are written once, by any number of threads, with no pass to clear it first.

use crate::model::Result;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Bytes that are yet to be written, from the front.
pub struct Blank<'a> {
    bytes: &'a mut [MaybeUninit<u8>],
    written: usize,
    /// What the blanks of this buffer had written when they were dropped.
    total: &'a AtomicUsize,
}

/// Lengthens `buffer` into its spare capacity by `len` bytes, all of which `write` must write.
pub fn append(
    buffer: &mut Vec<u8>,
    len: usize,
    write: impl FnOnce(Blank) -> Result<()>,
) -> Result<()> {
    let total = AtomicUsize::new(0);
    let bytes = &mut buffer.spare_capacity_mut()[..len];
    write(Blank { bytes, written: 0, total: &total })?;
    assert_eq!(total.into_inner(), len, "a part was left blank");
    // SAFETY: blanks never overlap and count each byte once, so all `len` have been written.
    unsafe { buffer.set_len(buffer.len() + len) };
    Ok(())
}

impl Blank<'_> {
    /// Gives up the next `len` bytes.
    pub fn split_off(&mut self, len: usize) -> Self {
        let unwritten = &mut std::mem::take(&mut self.bytes)[self.written..];
        self.total.fetch_add(std::mem::take(&mut self.written), Relaxed);
        let (front, rest) = unwritten.split_at_mut(len);
        self.bytes = rest;
        Self { bytes: front, written: 0, total: self.total }
    }

    #[inline(always)]
    pub fn unwritten(&self) -> &[MaybeUninit<u8>] {
        &self.bytes[self.written..]
    }

    #[inline(always)]
    pub fn write(&mut self, bytes: &[u8]) {
        let place = self.bytes[self.written..][..bytes.len()].as_mut_ptr().cast();
        // SAFETY: the place is as long as `bytes`, and borrowed apart from them.
        unsafe { bytes.as_ptr().copy_to_nonoverlapping(place, bytes.len()) };
        self.written += bytes.len();
    }

    pub fn fill(mut self, byte: u8) {
        self.bytes[self.written..].fill(MaybeUninit::new(byte));
        self.written = self.bytes.len();
    }
}

impl Drop for Blank<'_> {
    fn drop(&mut self) {
        self.total.fetch_add(self.written, Relaxed);
    }
}
