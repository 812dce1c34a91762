//! The C API, as a foreign caller sees it.

use opsquares::{Code, Motif, Repeat, Run, SeriesRun, SeriesSquare, Span, Square};
use std::ffi::{c_int, c_void};

pub type Handle = *mut c_void;
pub type Callback = Option<extern "C" fn(*const c_void, usize, *mut c_void) -> c_int>;

unsafe extern "C" {
    pub fn opsq_sequence_from_f64(
        values: *const f64,
        len: usize,
        gaps: *const u8,
        out: *mut Handle,
    ) -> i32;
    pub fn opsq_sequence_new(
        values: *const c_void,
        value_type: u32,
        len: usize,
        gaps: *const u8,
        query: Handle,
        out: *mut Handle,
    ) -> i32;
    pub fn opsq_sequence_from_dna(
        text: *const u8,
        len: usize,
        bad: *mut usize,
        out: *mut Handle,
    ) -> i32;
    pub fn opsq_sequence_from_text(text: *const u8, len: usize, out: *mut Handle) -> i32;
    pub fn opsq_sequence_len(sequence: Handle) -> usize;
    pub fn opsq_query_copy(query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_query_new(out: *mut Handle) -> i32;
    pub fn opsq_query_set_arms(query: Handle, min: usize, max: usize) -> i32;
    pub fn opsq_query_set_kinds(query: Handle, kinds: u32) -> i32;
    pub fn opsq_query_set_distinct(query: Handle, distinct: u32) -> i32;
    pub fn opsq_query_set_engine(query: Handle, engine: u32) -> i32;
    pub fn opsq_query_set_threads(query: Handle, threads: usize) -> i32;
    pub fn opsq_query_set_monitor(query: Handle, monitor: Handle) -> i32;
    pub fn opsq_monitor_new(out: *mut Handle) -> i32;
    pub fn opsq_monitor_with_poll(
        poll: Option<extern "C" fn(f64, Handle) -> c_int>,
        user: Handle,
        out: *mut Handle,
    ) -> i32;
    pub fn opsq_monitor_cancel(monitor: Handle);
    pub fn opsq_monitor_reset(monitor: Handle);
    pub fn opsq_find(sequence: Handle, query: Handle, callback: Callback, user: Handle) -> i32;
    pub fn opsq_find_spans(
        sequence: Handle,
        query: Handle,
        callback: Callback,
        user: Handle,
    ) -> i32;
    pub fn opsq_count(sequence: Handle, query: Handle, out: *mut u64) -> i32;
    pub fn opsq_longest(sequence: Handle, query: Handle, out: *mut Square) -> i32;
    pub fn opsq_cursor_new(sequence: Handle, query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_cursor_next(
        cursor: Handle,
        buffer: *mut Square,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_cursor_remaining(cursor: Handle, out: *mut u64) -> i32;
    pub fn opsq_span_cursor_new(sequence: Handle, query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_span_cursor_next(
        cursor: Handle,
        buffer: *mut Span,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_index_new(sequence: Handle, monitor: Handle, out: *mut Handle) -> i32;
    pub fn opsq_index_lce(index: Handle, first: usize, second: usize, out: *mut usize) -> i32;
    pub fn opsq_index_isomorphic(
        index: Handle,
        first: usize,
        second: usize,
        len: usize,
        out: *mut bool,
    ) -> i32;
    pub fn opsq_index_fingerprint(index: Handle, start: usize, level: u32, out: *mut u64) -> i32;
    pub fn opsq_index_code(index: Handle, start: usize, offset: usize, out: *mut Code) -> i32;
    pub fn opsq_index_find(
        index: Handle,
        pattern: Handle,
        monitor: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_order_code(
        sequence: Handle,
        monitor: Handle,
        buffer: *mut Code,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_borders(
        sequence: Handle,
        monitor: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_periods(
        sequence: Handle,
        monitor: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_sequence_free(sequence: Handle);
    pub fn opsq_query_free(query: Handle);
    pub fn opsq_monitor_free(monitor: Handle);
    pub fn opsq_cursor_free(cursor: Handle);
    pub fn opsq_span_cursor_free(cursor: Handle);
    pub fn opsq_index_free(index: Handle);
    pub fn opsq_query_set_min_copies(query: Handle, copies: usize) -> i32;
    pub fn opsq_query_set_min_length(query: Handle, length: usize) -> i32;
    pub fn opsq_find_runs(sequence: Handle, query: Handle, callback: Callback, user: Handle)
    -> i32;
    pub fn opsq_count_by_arm(
        sequence: Handle,
        query: Handle,
        buffer: *mut u64,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_collection_counts(
        collection: Handle,
        query: Handle,
        buffer: *mut u64,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_run_cursor_new(source: Handle, query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_series_cursor_new(source: Handle, query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_series_run_cursor_new(source: Handle, query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_run_cursor_next(
        cursor: Handle,
        buffer: *mut Run,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_series_cursor_next(
        cursor: Handle,
        buffer: *mut SeriesSquare,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_series_run_cursor_next(
        cursor: Handle,
        buffer: *mut SeriesRun,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_collection_new(
        sequence: Handle,
        offsets: *const usize,
        count: usize,
        out: *mut Handle,
    ) -> i32;
    pub fn opsq_stream_new(query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_stream_push_f64(
        stream: Handle,
        values: *const f64,
        len: usize,
        gaps: *const u8,
        taken: *mut usize,
    ) -> i32;
    pub fn opsq_stream_push_i64(
        stream: Handle,
        values: *const i64,
        len: usize,
        gaps: *const u8,
        taken: *mut usize,
    ) -> i32;
    pub fn opsq_stream_next(
        stream: Handle,
        buffer: *mut Square,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_match(
        sequence: Handle,
        pattern: Handle,
        monitor: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_index_motifs(
        index: Handle,
        min_count: usize,
        which: u32,
        monitor: Handle,
        buffer: *mut Motif,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_run_cursor_free(handle: Handle);
    pub fn opsq_series_cursor_free(handle: Handle);
    pub fn opsq_series_run_cursor_free(handle: Handle);
    pub fn opsq_collection_free(handle: Handle);
    pub fn opsq_stream_free(handle: Handle);
    pub fn opsq_monitor_poll_this_thread(monitor: Handle) -> i32;
    pub fn opsq_sequence_values(
        sequence: Handle,
        start: usize,
        len: usize,
        value_type: u32,
        buffer: *mut c_void,
        gaps: *mut u8,
    ) -> i32;
    pub fn opsq_query_set_min_score(query: Handle, bits: f64) -> i32;
    pub fn opsq_repeats_new(sequence: Handle, query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_series_repeats_new(collection: Handle, query: Handle, out: *mut Handle) -> i32;
    pub fn opsq_repeats_rows(
        repeats: Handle,
        buffer: *mut Repeat,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_repeats_series(
        repeats: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_repeats_bounds(
        repeats: Handle,
        row: usize,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_repeats_unit(
        repeats: Handle,
        row: usize,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_repeats_identities(
        repeats: Handle,
        row: usize,
        buffer: *mut f64,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_repeats_columns(
        repeats: Handle,
        row: usize,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    pub fn opsq_repeats_free(repeats: Handle);
    pub fn opsq_find_repeats(
        sequence: Handle,
        query: Handle,
        callback: Callback,
        user: *mut c_void,
    ) -> i32;
}
