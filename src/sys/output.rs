//! Room for results, which may be a C caller's uninitialised buffer.

use std::hint::{black_box, select_unpredictable};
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

    /// Goes through the first sources while there is room and `make` gives an item, and writes
    /// those items that it says are wanted, without a branch. Returns how many sources it took.
    #[inline(always)]
    pub fn write_wanted<S>(
        &mut self,
        sources: &[S],
        mut make: impl FnMut(&S) -> Option<(T, bool)>,
    ) -> usize {
        let (start, mut len, mut taken) = (self.start, self.len, 0);
        let mut spare = MaybeUninit::uninit();
        // If the compiler saw that nothing reads this, it would branch around the write.
        let discarded = black_box(spare.as_mut_ptr());
        for source in &sources[..sources.len().min(self.room())] {
            let Some((item, is_wanted)) = make(source) else { break };
            // SAFETY: there is room for an item from each source, and either place is writable.
            unsafe {
                let place = start.add(len).as_ptr();
                select_unpredictable(is_wanted, place, discarded).write(item);
            }
            (len, taken) = (len + usize::from(is_wanted), taken + 1);
        }
        self.len = len;
        taken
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

    /// Writes an item for as many of the first sources as fit, and returns their number.
    #[inline(always)]
    pub fn write_some<S>(&mut self, sources: &[S], mut make: impl FnMut(&S) -> T) -> usize {
        self.write_counted(sources.len(), |index| make(&sources[index]))
    }
}
