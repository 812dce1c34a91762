//! Makes one sequence of many series, with a gap after each.

use super::build::{Places, write_part};
use super::piece::PIECE;
use super::{Sequence, Value, check_len};
use crate::model::{Meter, Result};
use crate::simd::{Backend, prefetch_far};
use crate::sys::memory;
use std::convert::identity;
use std::ops::Range;

/// The series are gathered this many positions at a time, so that the copy stays in the cache.
const GATHERED: usize = 2 * PIECE;

/// What a part's last comparisons look at, beyond its end.
const OVERLAP: usize = 64;

/// Gets a series' number and a range of it, and sets a byte for each gap there that is no NaN.
type MarkGaps<'a> = &'a (dyn Fn(usize, Range<usize>, &mut [u8]) + Sync);

impl Sequence {
    /// Also returns where each series starts, and then the length.
    pub(crate) fn join<T: Value>(
        series: &[&[T]],
        mark_gaps: MarkGaps,
        backend: Backend,
    ) -> Result<(Self, Vec<usize>)> {
        let (mut starts, mut len) = (memory::with_capacity(series.len() + 1)?, 0usize);
        for values in series {
            starts.push(len);
            len = len.saturating_add(values.len() + 1);
        }
        starts.push(len);
        check_len(len)?;
        let ahead = (2 * GATHERED).saturating_mul(series.len()) / len.max(1);
        let gather = |from: usize, mut number: usize, values: &mut [T], gaps: &mut [u8]| {
            gaps.fill(0);
            let mut done = 0;
            while done < values.len() {
                let first = from + done - starts[number];
                let taken = first..series[number].len().min(first + values.len() - done);
                let end = done + taken.len();
                values[done..end].copy_from_slice(&series[number][taken.clone()]);
                mark_gaps(number, taken.clone(), &mut gaps[done..end]);
                // Memory fetches a later series while this one is compared.
                let later = series.get(number + ahead).copied().unwrap_or_default();
                taken.step_by(64 / size_of::<T>()).for_each(|at| prefetch_far(later, at));
                if end < values.len() {
                    (values[end], gaps[end]) = (T::ZERO, 1);
                }
                (number, done) = (number + 1, end + 1);
            }
        };
        let (meter, key_width) = (Meter::UNWATCHED, size_of::<T::Key>());
        let write = |positions: Range<usize>, places: &mut Places| {
            let room = len.min(GATHERED + OVERLAP);
            let mut values = memory::filled(room, T::ZERO, meter)?;
            let mut gaps = memory::filled(room, 0, meter)?;
            let mut number = starts.partition_point(|&start| start <= positions.start) - 1;
            for from in positions.clone().step_by(GATHERED) {
                number += starts[number + 1..].iter().take_while(|&&start| start <= from).count();
                let size = room.min(len - from);
                let (values, gaps) = (&mut values[..size], &mut gaps[..size]);
                gather(from, number, values, gaps);
                let next = 0..GATHERED.min(positions.end - from);
                write_part(backend, next, places, values, identity, Some(gaps), meter)?;
            }
            Ok(true)
        };
        Ok((Self::assemble(len, (T::TYPE, key_width), 1, meter, backend, &write)?, starts))
    }
}
