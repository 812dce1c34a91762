//! The fits that have been kept, and a grid that finds those which meet a range.

use super::series::overlap;
use crate::model::{Meter, Result};
use crate::sys::memory::{self, TryGrow};
use std::iter::successors;
use std::ops::Range;

const SQUARE: usize = 256;
const NO_LINK: u32 = u32::MAX;

pub struct Kept<F> {
    /// By their numbers. A fit that was taken back leaves its range.
    fits: Vec<(Range<usize>, Option<F>)>,
    origin: usize,
    /// For each square of the grid, its latest link.
    latest: Vec<u32>,
    /// A fit in a square, and the link before it there.
    links: Vec<[u32; 2]>,
}

impl<F> Kept<F> {
    pub fn new(within: &Range<usize>, meter: Meter) -> Result<Self> {
        let latest = memory::filled(within.len() / SQUARE + 1, NO_LINK, meter)?;
        Ok(Self { fits: Vec::new(), origin: within.start, latest, links: Vec::new() })
    }

    /// The number that the next fit gets.
    pub fn len(&self) -> usize {
        self.fits.len()
    }

    fn square_of(&self, position: usize) -> usize {
        (position - self.origin) / SQUARE
    }

    fn squares(&self, range: &Range<usize>) -> Range<usize> {
        self.square_of(range.start)..(range.end - self.origin).div_ceil(SQUARE)
    }

    pub fn insert(&mut self, range: Range<usize>, fit: F) -> Result<()> {
        for square in self.squares(&range) {
            self.links.try_push([self.fits.len() as u32, self.latest[square]])?;
            self.latest[square] = self.links.len() as u32 - 1;
        }
        self.fits.try_push((range, Some(fit)))
    }

    pub fn get(&self, number: usize) -> Option<&F> {
        self.fits.get(number)?.1.as_ref()
    }

    /// Undoes [`Self::take_back`]. The row does not count as new.
    pub fn put_back(&mut self, number: usize, fit: F) {
        self.fits[number].1 = Some(fit);
    }

    pub fn take_back(&mut self, number: usize) -> Option<F> {
        self.fits[number].1.take()
    }

    /// The fits from number `first` on that meet `range`, each with its number and what they share.
    pub fn meeting(
        &self,
        range: &Range<usize>,
        first: usize,
    ) -> impl Iterator<Item = (usize, &F, Range<usize>)> + use<'_, F> {
        let (range, link) = (range.clone(), |link: u32| self.links.get(link as usize));
        let squares = if first < self.len() { self.squares(&range) } else { 0..0 };
        squares.flat_map(move |square| {
            let range = range.clone();
            successors(link(self.latest[square]), move |&&[_, before]| link(before))
                .map(|&[number, _]| number as usize)
                .take_while(move |&number| number >= first)
                .filter_map(move |number| {
                    let (own, fit) = &self.fits[number];
                    let shared = overlap(&range, own);
                    let is_new = !shared.is_empty() && self.square_of(shared.start) == square;
                    fit.as_ref().filter(|_| is_new).map(|fit| (number, fit, shared))
                })
        })
    }

    /// Fills `left` with the parts of `range`, in order, that no fit from number `first` on `takes`.
    pub fn left_by(
        &self,
        range: &Range<usize>,
        first: usize,
        takes: impl Fn(&F, &Range<usize>) -> bool,
        left: &mut Vec<Range<usize>>,
    ) -> Result<()> {
        left.clear();
        for (_, _, shared) in
            self.meeting(range, first).filter(|(_, fit, shared)| takes(fit, shared))
        {
            left.try_push(shared)?;
        }
        left.try_push(range.end..range.end)?;
        left.sort_unstable_by_key(|taken| taken.start);
        let mut start = range.start;
        left.retain_mut(|part| {
            let taken = std::mem::replace(part, start..part.start);
            start = start.max(taken.end);
            part.start < part.end
        });
        Ok(())
    }

    pub fn fits(&self) -> impl Iterator<Item = &F> {
        self.fits.iter().filter_map(|(_, fit)| fit.as_ref())
    }

    pub fn into_fits(self) -> impl Iterator<Item = F> {
        self.fits.into_iter().filter_map(|(_, fit)| fit)
    }
}
