//! Any sequence of C calls on a few handles, null ones included. No call may crash, leak or report
//! an internal error, and a cursor must give the squares that it promised, in order.
#![allow(unsafe_code)]

use crate::input::Input;
use opsquares::{Code, Span, Square};
use std::ffi::{c_int, c_void};
use std::ptr::{null, null_mut};

type Handle = *mut c_void;
type Callback = Option<extern "C" fn(*const c_void, usize, *mut c_void) -> c_int>;

unsafe extern "C" {
    fn opsq_sequence_from_f64(
        values: *const f64,
        len: usize,
        gaps: *const u8,
        out: *mut Handle,
    ) -> i32;
    fn opsq_sequence_from_dna(
        text: *const u8,
        len: usize,
        bad: *mut usize,
        out: *mut Handle,
    ) -> i32;
    fn opsq_query_new(out: *mut Handle) -> i32;
    fn opsq_query_set_arms(query: Handle, min: usize, max: usize) -> i32;
    fn opsq_query_set_kinds(query: Handle, kinds: u32) -> i32;
    fn opsq_query_set_distinct(query: Handle, distinct: u32) -> i32;
    fn opsq_query_set_engine(query: Handle, engine: u32) -> i32;
    fn opsq_query_set_threads(query: Handle, threads: usize) -> i32;
    fn opsq_query_set_monitor(query: Handle, monitor: Handle) -> i32;
    fn opsq_monitor_new(out: *mut Handle) -> i32;
    fn opsq_monitor_cancel(monitor: Handle);
    fn opsq_monitor_reset(monitor: Handle);
    fn opsq_find(sequence: Handle, query: Handle, callback: Callback, user: Handle) -> i32;
    fn opsq_find_spans(sequence: Handle, query: Handle, callback: Callback, user: Handle) -> i32;
    fn opsq_count(sequence: Handle, query: Handle, out: *mut u64) -> i32;
    fn opsq_longest(sequence: Handle, query: Handle, out: *mut Square) -> i32;
    fn opsq_cursor_new(sequence: Handle, query: Handle, out: *mut Handle) -> i32;
    fn opsq_cursor_next(
        cursor: Handle,
        buffer: *mut Square,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    fn opsq_cursor_remaining(cursor: Handle, out: *mut u64) -> i32;
    fn opsq_span_cursor_new(sequence: Handle, query: Handle, out: *mut Handle) -> i32;
    fn opsq_span_cursor_next(
        cursor: Handle,
        buffer: *mut Span,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    fn opsq_index_new(sequence: Handle, monitor: Handle, out: *mut Handle) -> i32;
    fn opsq_index_lce(index: Handle, first: usize, second: usize, out: *mut usize) -> i32;
    fn opsq_index_isomorphic(
        index: Handle,
        first: usize,
        second: usize,
        len: usize,
        out: *mut bool,
    ) -> i32;
    fn opsq_index_fingerprint(index: Handle, start: usize, level: u32, out: *mut u64) -> i32;
    fn opsq_index_code(index: Handle, start: usize, offset: usize, out: *mut Code) -> i32;
    fn opsq_index_find(
        index: Handle,
        pattern: Handle,
        monitor: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    fn opsq_order_code(
        sequence: Handle,
        monitor: Handle,
        buffer: *mut Code,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    fn opsq_borders(
        sequence: Handle,
        monitor: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    fn opsq_periods(
        sequence: Handle,
        monitor: Handle,
        buffer: *mut usize,
        capacity: usize,
        out: *mut usize,
    ) -> i32;
    fn opsq_sequence_free(sequence: Handle);
    fn opsq_query_free(query: Handle);
    fn opsq_monitor_free(monitor: Handle);
    fn opsq_cursor_free(cursor: Handle);
    fn opsq_span_cursor_free(cursor: Handle);
    fn opsq_index_free(index: Handle);
}

const OPSQ_OK: i32 = 0;
const OPSQ_ERROR_INTERNAL: i32 = 3;

/// A handle that is null or live.
struct Slot(Handle, unsafe extern "C" fn(Handle));

impl Slot {
    /// Frees the handle, and gives the place for the next.
    fn vacate(&mut self) -> *mut Handle {
        // SAFETY: the handle is null or live, and is forgotten here.
        unsafe { self.1(std::mem::replace(&mut self.0, null_mut())) };
        &raw mut self.0
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.vacate();
    }
}

extern "C" fn stop_at_a_full_batch(_: *const c_void, count: usize, _: *mut c_void) -> c_int {
    (count >= 512).into()
}

pub fn run(bytes: &[u8]) {
    let mut input = Input(bytes);
    let frees = [
        opsq_sequence_free,
        opsq_sequence_free,
        opsq_query_free,
        opsq_monitor_free,
        opsq_cursor_free,
        opsq_span_cursor_free,
        opsq_index_free,
    ];
    let mut slots = frees.map(|free| Slot(null_mut(), free));
    let mut last_read = None;
    while !input.0.is_empty() {
        let (call, which) = (input.byte() % 30, input.byte());
        let [a, b, c] =
            [(); 3].map(|()| input.byte()).map(|byte| if byte == 255 { usize::MAX } else { byte });
        let [sequence, pattern] = [which % 2, 1 - which % 2].map(|at| slots[at].0);
        let [_, _, query, monitor, cursor, span_cursor, index] =
            slots.each_ref().map(|slot| slot.0);
        let callback: Callback = (a != 0).then_some(stop_at_a_full_batch);
        // Exactly as large as declared, so that a sanitizer sees any overrun.
        let (capacity, mut len, mut count) = (a % 256, 0, 0);
        let mut numbers = vec![0; capacity];
        // SAFETY: every handle is null or live, and every buffer has the size that is passed.
        let status = unsafe {
            match call {
                0 | 1 => {
                    let values = input.series(300);
                    let mask: Vec<u8> = (0..values.len()).map(|at| u8::from(at == a)).collect();
                    let gaps = if b % 4 == 0 { mask.as_ptr() } else { null() };
                    opsq_sequence_from_f64(
                        values.as_ptr(),
                        values.len(),
                        gaps,
                        slots[which % 2].vacate(),
                    )
                }
                2 => {
                    let text: Vec<u8> =
                        (0..a % 64).map(|_| input.pick(b"ACGTACGTacguN-")).collect();
                    opsq_sequence_from_dna(
                        text.as_ptr(),
                        text.len(),
                        &mut len,
                        slots[which % 2].vacate(),
                    )
                }
                3 => opsq_query_new(slots[2].vacate()),
                4 => opsq_query_set_arms(query, a, b),
                5 => opsq_query_set_kinds(query, a as u32 % 5),
                6 => opsq_query_set_distinct(query, a as u32 % 4),
                7 => opsq_query_set_engine(query, a as u32 % 4),
                8 => opsq_query_set_threads(query, a),
                9 => opsq_query_set_monitor(query, monitor),
                10 => opsq_monitor_new(slots[3].vacate()),
                11 => {
                    [opsq_monitor_cancel, opsq_monitor_reset][a % 2](monitor);
                    OPSQ_OK
                }
                12 => [opsq_find, opsq_find_spans][b % 2](sequence, query, callback, null_mut()),
                13 => opsq_count(sequence, query, if a == 0 { null_mut() } else { &raw mut count }),
                14 => opsq_longest(sequence, query, &mut Square::default()),
                15 => {
                    last_read = None;
                    opsq_cursor_new(sequence, query, slots[4].vacate())
                }
                16 | 17 => {
                    let (mut squares, mut remaining) = (vec![Square::default(); capacity], 0);
                    let counted = opsq_cursor_remaining(cursor, &mut remaining);
                    assert_eq!(
                        opsq_cursor_next(cursor, squares.as_mut_ptr(), capacity, &mut len),
                        counted
                    );
                    assert_eq!(len as u64, remaining.min(capacity as u64));
                    squares[..len]
                        .iter()
                        .for_each(|&square| assert!(last_read.replace(square) < Some(square)));
                    counted
                }
                18 => opsq_span_cursor_new(sequence, query, slots[5].vacate()),
                19 => opsq_span_cursor_next(
                    span_cursor,
                    vec![Span::default(); capacity].as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                20 => opsq_index_new(sequence, monitor, slots[6].vacate()),
                21 => opsq_index_lce(index, a, b, &mut len),
                22 => opsq_index_isomorphic(index, a, b, c, &mut false),
                23 => opsq_index_fingerprint(index, a, b as u32, &mut 0),
                24 => opsq_index_code(index, a, b, &mut Code::default()),
                25 => opsq_index_find(
                    index,
                    pattern,
                    monitor,
                    numbers.as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                26 => opsq_order_code(
                    sequence,
                    monitor,
                    vec![Code::default(); capacity].as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                27 => [opsq_borders, opsq_periods][b % 2](
                    sequence,
                    monitor,
                    numbers.as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                _ => {
                    slots[which % frees.len()].vacate();
                    OPSQ_OK
                }
            }
        };
        assert_ne!(status, OPSQ_ERROR_INTERNAL, "call {call}");
    }
}
