//! Room for results, which may be a C caller's uninitialised buffer.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

/// A buffer that is written from the front. No reference to its unwritten part is ever made.
pub struct Output<'a, T> {
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    buffer: PhantomData<&'a mut [T]>,
}

impl<'a, T: Copy> Output<'a, T> {
    /// Only whole items are ever written, so `items` stay initialised.
    pub fn over(items: &'a mut [T]) -> Self {
        let capacity = items.len();
        // SAFETY: the slice is writable, and borrowed for `'a`.
        unsafe { Self::from_raw(NonNull::from(items).cast(), capacity) }
    }

    pub fn uninit(room: &'a mut [MaybeUninit<T>]) -> Self {
        let capacity = room.len();
        // SAFETY: the slice is writable, and borrowed for `'a`.
        unsafe { Self::from_raw(NonNull::from(room).cast(), capacity) }
    }

    /// # Safety
    /// For `'a`, `start` must be aligned and have room for `capacity` items, which nothing else uses.
    pub unsafe fn from_raw(start: NonNull<T>, capacity: usize) -> Self {
        Self { start, len: 0, capacity, buffer: PhantomData }
    }

    #[inline(always)]
    pub fn room(&self) -> usize {
        self.capacity - self.len
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.len == self.capacity
    }

    /// How many more items end at a multiple of `bytes`, if any number does.
    #[inline(always)]
    pub fn items_to_boundary(&self, bytes: usize) -> usize {
        self.written().as_ptr_range().end.addr().wrapping_neg() % bytes / size_of::<T>()
    }

    #[inline(always)]
    pub fn written(&self) -> &[T] {
        // SAFETY: the first `len` items have been written.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }

    /// There must be room.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.write_all(&[item], |&item| [item]);
    }

    /// Writes the `N` items that `make` gives for each source. There must be room.
    #[inline(always)]
    pub fn write_all<S, const N: usize>(
        &mut self,
        sources: &[S],
        mut make: impl FnMut(&S) -> [T; N],
    ) {
        assert!(sources.len() <= self.room() / N);
        let (start, len) = (self.start, self.len);
        for (index, source) in sources.iter().enumerate() {
            // SAFETY: the assertion keeps this group inside the buffer.
            unsafe { start.add(len + N * index).cast().write(make(source)) };
        }
        self.len += N * sources.len();
    }

    /// Writes `make(0)`, `make(1)` and so on, `count` items or as many as fit. Returns their number.
    #[inline(always)]
    pub fn write_counted(&mut self, count: usize, mut make: impl FnMut(usize) -> T) -> usize {
        let (start, len, taken) = (self.start, self.len, count.min(self.room()));
        for index in 0..taken {
            // SAFETY: no more are taken than there is room for.
            unsafe { start.add(len + index).write(make(index)) };
        }
        self.len += taken;
        taken
    }

    /// Writes an item for each of the first sources, until one has none or does not fit. Returns
    /// their number.
    #[inline(always)]
    pub fn write_while<S>(&mut self, sources: &[S], make: impl FnMut(&S) -> Option<T>) -> usize {
        let (start, before, mut len) = (self.start, self.len, self.len);
        for item in sources[..sources.len().min(self.room())].iter().map_while(make) {
            // SAFETY: no more sources are tried than there is room for.
            unsafe { start.add(len).write(item) };
            len += 1;
        }
        self.len = len;
        len - before
    }

    /// Writes an item for as many of the first sources as fit, and returns their number.
    #[inline(always)]
    pub fn write_some<S>(&mut self, sources: &[S], mut make: impl FnMut(&S) -> T) -> usize {
        self.write_counted(sources.len(), |index| make(&sources[index]))
    }
}
