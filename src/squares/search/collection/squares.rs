//! Reads the squares of a collection.

use super::Collection;
use super::located::Located;
use crate::model::{Meter, Query, Result, SeriesSquare, Square};
use crate::simd::{Backend, Simd, dispatch};
use crate::squares::search::{Reader, Squares};
use crate::sys::Output;
use crate::sys::memory::TryGrow;
use std::mem::MaybeUninit;

#[expect(clippy::large_enum_variant, reason = "there is one for each search, and boxing can abort")]
pub enum SeriesSquares<'a> {
    Together(Located<'a, Squares<'a>>),
    OneByOne(OneByOne<'a>),
}

/// Searches each series by itself.
pub struct OneByOne<'a> {
    collection: &'a Collection,
    query: Query<'a>,
    meter: Meter<'a>,
    /// The number of series that have been searched.
    searched: usize,
    /// The last one's squares, of which `taken` have been handed out.
    squares: Vec<SeriesSquare>,
    taken: usize,
}

impl OneByOne<'_> {
    fn search_next(&mut self) -> Result<()> {
        let series = self.searched;
        let (sequence, meter) = self.collection.alone(series, self.meter)?;
        let mut reader = Squares::new(&sequence, &self.query, meter)?;
        (self.searched, self.taken) = (series + 1, 0);
        self.squares.clear();
        let mut room = [MaybeUninit::uninit(); 512];
        loop {
            let mut batch = Output::uninit(&mut room);
            meter.check().and_then(|()| reader.fill(&mut batch))?;
            for square in batch.written() {
                self.squares.try_push(SeriesSquare {
                    series,
                    start: square.start,
                    arm: square.arm,
                })?;
            }
            if !batch.is_full() {
                return Ok(());
            }
        }
    }
}

impl<'a> Reader<'a> for SeriesSquares<'a> {
    type Source = Collection;
    type Item = SeriesSquare;

    fn new(collection: &'a Collection, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        if let Some(plan) = collection.plan(query, meter)? {
            return Ok(Self::Together(Located::of(collection, Squares::of(plan)?)));
        }
        let (query, squares) = (*query, Vec::new());
        Ok(Self::OneByOne(OneByOne { collection, query, meter, searched: 0, squares, taken: 0 }))
    }

    fn fill(&mut self, out: &mut Output<SeriesSquare>) -> Result<()> {
        match self {
            Self::Together(all) => {
                let backend = all.backend;
                all.locate(
                    out,
                    |square| square.start,
                    |out, squares, series, origin| {
                        write_located(backend, out, squares, series, origin)
                    },
                )
            }
            Self::OneByOne(each) => loop {
                each.taken += out.write_some(&each.squares[each.taken..], |&square| square);
                if out.is_full() || each.searched == each.collection.len() {
                    return Ok(());
                }
                each.search_next()?;
            },
        }
    }
}

/// There are about two squares for each value, so it pays to write them with whole vectors.
fn write_located(
    backend: Backend,
    out: &mut Output<SeriesSquare>,
    squares: &[Square],
    series: usize,
    origin: usize,
) {
    let (groups, rest) = squares.as_chunks();
    dispatch!(backend, |simd| out.write_all(
        groups,
        #[inline(always)]
        move |group| {
            let rows =
                simd.relocate(series, origin, group.map(|square| [square.start, square.arm]));
            rows.map(|[series, start, arm]| SeriesSquare { series, start, arm })
        }
    ));
    out.write_all(rest, |&Square { start, arm }| {
        [SeriesSquare { series, start: start - origin, arm }]
    });
}
