//! The options of a search.

use super::arguments::{Checked, Failure, answer, guard, required};
use super::handle::Shared;
use super::monitor::{Watch, opsq_monitor};
use super::status::*;
use crate::model::{Distinct, Engine, Kinds, Query};

/// The arms rank alike and differ in value.
pub const OPSQ_KIND_ORDER: u32 = 1;
/// The arms are equal: a tandem repeat.
pub const OPSQ_KIND_EXACT: u32 = 2;
const _: () =
    assert!(OPSQ_KIND_ORDER == Kinds::ORDER.bits() && OPSQ_KIND_EXACT == Kinds::EXACT.bits());

/// Every occurrence. The default.
pub const OPSQ_DISTINCT_NONE: u32 = 0;
/// The leftmost occurrence of each string of values.
pub const OPSQ_DISTINCT_WORDS: u32 = 1;
/// The leftmost of each class of squares that are order-isomorphic as wholes.
pub const OPSQ_DISTINCT_SHAPES: u32 = 2;

/// A vector scan with closed forms for periodic stretches, and the tree as a last resort: O(n log^2 n) at worst, plus the output.
/// The default, and the one to use.
pub const OPSQ_ENGINE_AUTO: u32 = 0;
/// The order-preserving suffix tree of the whole sequence: O(n log^2 n), plus the output.
pub const OPSQ_ENGINE_TREE: u32 = 1;
/// The paper's algorithm, for OPSQ_KIND_ORDER only: O(n log n + sn) for s different values.
pub const OPSQ_ENGINE_PAPER: u32 = 2;

/// The options of a search. A search copies them when it starts, so a query may be changed or freed
/// afterwards. Threads may share one as long as none of them calls a setter. A setter that fails
/// changes nothing.
#[derive(Clone, Default)]
pub struct opsq_query {
    options: Query<'static>,
    monitor: Watch,
}

impl opsq_query {
    /// A copy of `query`, which must be null or live. Null gives the defaults.
    pub(super) unsafe fn snapshot(query: *const Self) -> Self {
        // SAFETY: the query is null or live.
        unsafe { query.as_ref() }.cloned().unwrap_or_default()
    }

    /// The options, which must not outlive `self`, though it may move.
    pub(super) unsafe fn options<'a>(&self) -> Query<'a> {
        // SAFETY: `self` keeps the monitor alive and in place.
        let monitor = self.monitor.get().map(|monitor| unsafe { &*std::ptr::from_ref(monitor) });
        Query { monitor, ..self.options }
    }
}

fn set(
    query: Option<&mut opsq_query>,
    change: impl FnOnce(Query<'static>) -> Checked<Query<'static>>,
) -> opsq_status {
    guard(|| {
        let query = required(query, OPSQ_ERROR_NULL_QUERY)?;
        query.options = change(query.options)?;
        Ok(())
    })
}

/// Makes the default query: every result of the job's own kinds, by the AUTO engine, on the calling
/// thread. One query may serve several jobs, each of which ignores the options that are not its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_new(out: *mut *mut opsq_query) -> opsq_status {
    // SAFETY: `out` is null or writable.
    unsafe { answer(out, || Ok(Shared::create(opsq_query::default())?)) }
}

/// Makes a query with the options and the monitor of another. NULL stands for the default query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_copy(
    query: *const opsq_query,
    out: *mut *mut opsq_query,
) -> opsq_status {
    // SAFETY: the handle is null or live, and `out` is null or writable.
    unsafe { answer(out, || Ok(Shared::create(opsq_query::snapshot(query))?)) }
}

/// Keeps to arms, or the periods of runs and repeats, from `min` to `max`, both included. SIZE_MAX means no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_arms(
    query: *mut opsq_query,
    min: usize,
    max: usize,
) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| {
        required(
            Some(options.arms(min..=max)).filter(|options| !options.arms.is_empty()),
            OPSQ_ERROR_EMPTY_ARMS,
        )
    })
}

/// Keeps to OPSQ_KIND_ORDER, OPSQ_KIND_EXACT, or both joined by `|`. Without it, squares and spans
/// are ORDER. Runs are of both kinds, or ORDER with OPSQ_ENGINE_PAPER, which knows no other. Repeats
/// are EXACT for a sequence that was made from DNA, and else ORDER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_kinds(query: *mut opsq_query, kinds: u32) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| {
        let known = [Kinds::ORDER, Kinds::EXACT, Kinds::ORDER | Kinds::EXACT];
        let kinds = known.into_iter().find(|known| known.bits() == kinds);
        Ok(options.kinds(required(kinds, OPSQ_ERROR_UNKNOWN_KINDS)?))
    })
}

/// Chooses an OPSQ_DISTINCT_*. Distinctness is judged over the whole sequence, across gaps. With
/// WORDS or SHAPES, memory grows with the number of distinct squares.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_distinct(
    query: *mut opsq_query,
    distinct: u32,
) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| match distinct {
        OPSQ_DISTINCT_NONE => Ok(options.distinct(Distinct::None)),
        OPSQ_DISTINCT_WORDS => Ok(options.distinct(Distinct::Words)),
        OPSQ_DISTINCT_SHAPES => Ok(options.distinct(Distinct::Shapes)),
        _ => Err(Failure(OPSQ_ERROR_UNKNOWN_DISTINCT)),
    })
}

/// Keeps to runs with `length` >= `copies` * `period`. The default is 2, which every run has. Above
/// 2 it also keeps to repeats with that many copies. Searches for squares and spans ignore it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_min_copies(
    query: *mut opsq_query,
    copies: usize,
) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| Ok(options.min_copies(copies)))
}

/// Keeps to runs and repeats of at least `length` values. Searches for squares and spans ignore it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_min_length(
    query: *mut opsq_query,
    length: usize,
) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| Ok(options.min_length(length)))
}

/// Keeps to repeats of at least this many bits: a finite number of 10 or more. The default is 10
/// for ORDER and 22 for EXACT. Other searches ignore it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_min_score(
    query: *mut opsq_query,
    bits: f64,
) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| {
        let options = options.min_score(bits);
        Ok(options.least_bits(bits).map(|_| options)?)
    })
}

/// Chooses an OPSQ_ENGINE_*. Every engine gives the same results.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_engine(query: *mut opsq_query, engine: u32) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| match engine {
        OPSQ_ENGINE_AUTO => Ok(options.engine(Engine::Auto)),
        OPSQ_ENGINE_TREE => Ok(options.engine(Engine::Tree)),
        OPSQ_ENGINE_PAPER => Ok(options.engine(Engine::Paper)),
        _ => Err(Failure(OPSQ_ERROR_UNKNOWN_ENGINE)),
    })
}

/// Lets the AUTO engine use up to `threads` threads, the calling one included. The default is 1,
/// and 0 means one for each processor that the affinity mask and a cgroup's quota allow. Results
/// stay the same, callbacks and signals stay off the other threads, and no thread outlives a call.
/// If a thread cannot be started, the others do its work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_threads(
    query: *mut opsq_query,
    threads: usize,
) -> opsq_status {
    // SAFETY: the handle is null or live.
    set(unsafe { query.as_mut() }, |options| Ok(options.threads(threads)))
}

/// Has `monitor` watch the searches that use this query. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_set_monitor(
    query: *mut opsq_query,
    monitor: *mut opsq_monitor,
) -> opsq_status {
    guard(|| {
        // SAFETY: each handle is null or live.
        unsafe { required(query.as_mut(), OPSQ_ERROR_NULL_QUERY)?.monitor = Watch::new(monitor) };
        Ok(())
    })
}

/// Frees a query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opsq_query_free(query: *mut opsq_query) {
    // SAFETY: the handle is null or live.
    unsafe { Shared::release(query) }
}
