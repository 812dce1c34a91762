//! Any sequence of C calls on a few handles, null ones included. No call may crash, leak or report
//! an internal error, and a cursor must give the squares that it promised, in order.
#![allow(unsafe_code)]

#[path = "declarations.rs"]
mod declarations;

use crate::input::Input;
use declarations::*;
use opsquares::{Code, Square};
use std::ffi::{c_int, c_void};
use std::ptr::{null, null_mut};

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

extern "C" fn go_on(progress: f64, _: *mut c_void) -> c_int {
    assert!((0.0..=1.0).contains(&progress));
    0
}

fn room<T>(capacity: usize) -> Vec<T> {
    Vec::with_capacity(capacity)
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
        opsq_run_cursor_free,
        opsq_collection_free,
        opsq_series_cursor_free,
        opsq_series_run_cursor_free,
        opsq_stream_free,
        opsq_repeats_free,
    ];
    let mut slots = frees.map(|free| Slot(null_mut(), free));
    let mut last_read = None;
    while !input.0.is_empty() {
        let (call, which) = (input.byte() % 58, input.byte());
        let [a, b, c] =
            [(); 3].map(|()| input.byte()).map(|byte| if byte == 255 { usize::MAX } else { byte });
        let [sequence, pattern] = [which % 2, 1 - which % 2].map(|at| slots[at].0);
        let [
            _,
            _,
            query,
            monitor,
            cursor,
            span_cursor,
            index,
            run_cursor,
            collection,
            series_cursor,
            series_run_cursor,
            stream,
            repeats,
        ] = slots.each_ref().map(|slot| slot.0);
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
                    let (data, len, out) =
                        (values.as_ptr(), values.len(), slots[which % 2].vacate());
                    match call {
                        0 => opsq_sequence_from_f64(data, len, gaps, out),
                        // No type is wider, and any bits are a value.
                        _ => opsq_sequence_new(data.cast(), c as u32 % 12, len, gaps, query, out),
                    }
                }
                2 if b % 2 == 1 => {
                    let text: Vec<u8> = (0..a % 64).map(|_| input.pick(b"GPPGA \0\xff")).collect();
                    opsq_sequence_from_text(text.as_ptr(), text.len(), slots[which % 2].vacate())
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
                3 if a % 2 == 1 => {
                    let mut copy = null_mut();
                    let status = opsq_query_copy(query, &mut copy);
                    *slots[2].vacate() = copy;
                    status
                }
                3 => opsq_query_new(slots[2].vacate()),
                4 => opsq_query_set_arms(query, a, b),
                5 => opsq_query_set_kinds(query, a as u32 % 5),
                6 => opsq_query_set_distinct(query, a as u32 % 4),
                7 => opsq_query_set_engine(query, a as u32 % 4),
                8 => opsq_query_set_threads(query, a),
                9 => opsq_query_set_monitor(query, monitor),
                10 if b < 128 => opsq_monitor_new(slots[3].vacate()),
                10 => {
                    opsq_monitor_with_poll((a != 0).then_some(go_on), null_mut(), slots[3].vacate())
                }
                11 => {
                    [opsq_monitor_cancel, opsq_monitor_reset][a % 2](monitor);
                    OPSQ_OK
                }
                12 => [opsq_find, opsq_find_spans, opsq_find_runs][b % 3](
                    sequence,
                    query,
                    callback,
                    null_mut(),
                ),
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
                    room(capacity).as_mut_ptr(),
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
                28 => [opsq_query_set_min_copies, opsq_query_set_min_length][b % 2](query, a),
                29 => opsq_count_by_arm(
                    sequence,
                    query,
                    room(capacity).as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                30 => opsq_run_cursor_new(sequence, query, slots[7].vacate()),
                31 => opsq_run_cursor_next(
                    run_cursor,
                    room(capacity).as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                32 => {
                    let offsets =
                        [0, a % 8, b % 64, if c < 8 { c } else { opsq_sequence_len(sequence) }];
                    opsq_collection_new(sequence, offsets.as_ptr(), 3, slots[8].vacate())
                }
                33 => opsq_collection_counts(
                    collection,
                    query,
                    room(capacity).as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                34 => opsq_series_cursor_new(collection, query, slots[9].vacate()),
                35 => opsq_series_cursor_next(
                    series_cursor,
                    room(capacity).as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                36 => opsq_series_run_cursor_new(collection, query, slots[10].vacate()),
                37 => opsq_series_run_cursor_next(
                    series_run_cursor,
                    room(capacity).as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                38 => opsq_stream_new(query, slots[11].vacate()),
                39 | 40 => {
                    let values = input.series(3000);
                    opsq_stream_push_f64(stream, values.as_ptr(), values.len(), null(), &mut len)
                }
                41 => opsq_stream_push_i64(
                    stream,
                    [a as i64, b as i64].as_ptr(),
                    2,
                    [0, c as u8 % 2].as_ptr(),
                    &mut len,
                ),
                42 => opsq_stream_next(stream, room(capacity).as_mut_ptr(), capacity, &mut len),
                43 => {
                    opsq_match(sequence, pattern, monitor, numbers.as_mut_ptr(), capacity, &mut len)
                }
                44 => opsq_index_motifs(
                    index,
                    b,
                    c as u32 % 3,
                    monitor,
                    room(capacity).as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                45 => opsq_query_set_min_score(
                    query,
                    [a as f64 / 2.0, f64::NAN, f64::MAX][b.saturating_sub(250).min(2)],
                ),
                50 => opsq_monitor_poll_this_thread(monitor),
                51 => opsq_sequence_values(
                    sequence,
                    b,
                    capacity,
                    c as u32 % 12,
                    room::<u64>(capacity).as_mut_ptr().cast(),
                    room(capacity).as_mut_ptr(),
                ),
                46 => opsq_repeats_new(sequence, query, slots[12].vacate()),
                47 => opsq_series_repeats_new(collection, query, slots[12].vacate()),
                52 => opsq_repeats_rows(repeats, room(capacity).as_mut_ptr(), capacity, &mut len),
                53 => opsq_repeats_series(repeats, numbers.as_mut_ptr(), capacity, &mut len),
                49 if a % 4 == 3 => opsq_repeats_identities(
                    repeats,
                    b >> (c % 9),
                    room(capacity).as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                49 => [opsq_repeats_bounds, opsq_repeats_unit, opsq_repeats_columns][a % 4](
                    repeats,
                    b >> (c % 9),
                    numbers.as_mut_ptr(),
                    capacity,
                    &mut len,
                ),
                48 => opsq_find_repeats(sequence, query, callback, null_mut()),
                _ => {
                    slots[which % frees.len()].vacate();
                    OPSQ_OK
                }
            }
        };
        assert_ne!(status, OPSQ_ERROR_INTERNAL, "call {call}");
    }
}
