//! The callback loop and the cursor, for any kind of result.
//!
//! Every pointer here must be null or valid, and `Item` must have the layout of the reader's items.

use super::arguments::{Checked, answer, guard, held, output, required};
use super::handle::Shared;
use super::query::opsq_query;
use super::sequence::opsq_sequence;
use super::status::*;
use crate::model::Query;
use crate::sequence::Sequence;
use crate::squares::search::{Reader, Resumable};
use crate::sys::caller::uncancelled;
use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;

/// What can be searched.
pub(super) trait Source: 'static {
    type Handle;

    const NULL: opsq_status;

    fn of(handle: &Self::Handle) -> &Self;
}

impl Source for Sequence {
    type Handle = opsq_sequence;

    const NULL: opsq_status = OPSQ_ERROR_NULL_SEQUENCE;

    fn of(handle: &opsq_sequence) -> &Self {
        &handle.0
    }
}

/// What a search reads. Holding it lets a callback, or a cursor's owner, free the handles.
pub(super) struct Subject<S: Source> {
    source: Shared<S::Handle>,
    query: opsq_query,
}

impl<S: Source> Subject<S> {
    /// Each handle must be null or live.
    pub unsafe fn new(source: *const S::Handle, query: *const opsq_query) -> Checked<Self> {
        // SAFETY: as this function requires.
        unsafe {
            let source = held(source, S::NULL)?;
            Ok(Self { source, query: opsq_query::snapshot(query) })
        }
    }

    /// What `search` returns must not outlive `self`, though `self` may move.
    pub unsafe fn run<'a, T>(
        &self,
        search: impl FnOnce(&'a S, &Query<'a>) -> crate::model::Result<T>,
    ) -> Checked<T> {
        // SAFETY: `self` keeps the source and the monitor alive and in place.
        Ok(unsafe { search(S::of(&*self.source.as_ptr()), &self.query.options()) }?)
    }
}

/// Hands every result to `callback`.
pub(super) unsafe fn call_back<R: Reader<'static, Source = Sequence>, Item>(
    sequence: *const opsq_sequence,
    query: *const opsq_query,
    callback: Option<unsafe extern "C" fn(*const Item, usize, *mut c_void) -> c_int>,
    user: *mut c_void,
) -> opsq_status {
    const { assert!(size_of::<Item>() == size_of::<R::Item>()) };
    // SAFETY: as this module requires. The search ends before its subject does.
    guard(|| unsafe {
        let subject = Subject::new(sequence, query)?;
        let callback = required(callback, OPSQ_ERROR_NULL_CALLBACK)?;
        let visit = |batch: &[R::Item]| match callback(batch.as_ptr().cast(), batch.len(), user) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        };
        // A callback may well reach a cancellation point, with Rust's frames below it.
        uncancelled(|| {
            subject.run(|sequence, query| Resumable::<R>::new(sequence, query)?.drain(visit))
        })
    })
}

/// What a cursor's handle holds.
pub(super) struct Reading<R: Reader<'static, Source: Source>> {
    // Declared first, so that it is dropped before what it borrows.
    search: Resumable<'static, R>,
    _subject: Subject<R::Source>,
}

impl<R: Reader<'static, Source: Source>> Reading<R> {
    pub unsafe fn open<Handle>(
        source: *const <R::Source as Source>::Handle,
        query: *const opsq_query,
        wrap: fn(Self) -> Handle,
        out: *mut *mut Handle,
    ) -> opsq_status {
        // SAFETY: as this module requires. The search is stored with its subject.
        unsafe {
            answer(out, || {
                let subject = Subject::new(source, query)?;
                let search = subject.run(Resumable::new)?;
                Ok(Shared::create(wrap(Self { search, _subject: subject }))?)
            })
        }
    }

    /// Runs `step` on the search that `unwrap` finds in a cursor, which a poll may free meanwhile.
    pub unsafe fn with<Handle, T>(
        cursor: *mut Handle,
        unwrap: fn(&mut Handle) -> &mut Self,
        step: impl FnOnce(&mut Resumable<'static, R>) -> Checked<T>,
    ) -> Checked<T> {
        // SAFETY: the cursor is null or live, is held, and is used by this thread alone.
        unsafe {
            let _held = held(cursor, OPSQ_ERROR_NULL_CURSOR)?;
            step(&mut unwrap(&mut *cursor).search)
        }
    }

    pub unsafe fn next<Handle, Item>(
        cursor: *mut Handle,
        unwrap: fn(&mut Handle) -> &mut Self,
        buffer: *mut Item,
        capacity: usize,
        out: *mut usize,
    ) -> opsq_status {
        const { assert!(size_of::<Item>() == size_of::<R::Item>()) };
        // SAFETY: as this module requires.
        unsafe {
            answer(out, || {
                Self::with(cursor, unwrap, |search| {
                    Ok(search.fill(&mut output(buffer.cast(), capacity)?)?)
                })
            })
        }
    }
}
