//! The ownership of handles: like `Arc`, but allocation can fail.
//!
//! A handle is a pointer to the value, and the count lies behind it. A cursor holds a count on what
//! it reads, which is why handles may be freed in any order. So does every call that can poll or
//! call back, since the host may free a handle there.

use crate::model::Result;
use crate::sys::memory;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

#[repr(C)]
struct Counted<T> {
    value: T,
    owners: AtomicUsize,
}

pub(super) struct Shared<T>(NonNull<Counted<T>>);

impl<T> Shared<T> {
    /// A new handle, with the caller as its only owner.
    pub fn create(value: T) -> Result<*mut T> {
        Ok(Box::into_raw(memory::boxed(Counted { value, owners: AtomicUsize::new(1) })?).cast())
    }

    /// Becomes one more owner of `handle`, which must be null or live.
    pub unsafe fn retain(handle: *const T) -> Option<Self> {
        let block = NonNull::new(handle.cast_mut())?.cast::<Counted<T>>();
        // SAFETY: a live handle came from `create`.
        unsafe { (*block.as_ptr()).owners.fetch_add(1, Ordering::Relaxed) };
        Some(Self(block))
    }

    /// Gives up the ownership that `create` returned. `handle` must be null or live.
    pub unsafe fn release(handle: *mut T) {
        drop(NonNull::new(handle).map(|value| Self(value.cast())));
    }

    /// The value, which stays in place as long as any owner lives.
    pub fn as_ptr(&self) -> *const T {
        self.0.as_ptr().cast()
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this owner keeps the value alive and in place.
        unsafe { &*self.as_ptr() }
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        // SAFETY: this owner keeps the block alive. The last one frees the `Box` that it was.
        unsafe {
            if (*self.0.as_ptr()).owners.fetch_sub(1, Ordering::AcqRel) == 1 {
                drop(Box::from_raw(self.0.as_ptr()));
            }
        }
    }
}
