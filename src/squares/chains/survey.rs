//! Lists the distances at which points conflict, where those are few.

use super::Chains;
use crate::model::Arms;
use crate::sequence::Sequence;
use crate::sequence::trial::Path;
use crate::squares::budget::{Budget, Outcome};
use crate::sys::memory;
use std::ops::Range;

/// A survey keeps this many distances, the shortest.
const MOST: usize = 32;

/// A pair at any other distance compares alike after any number of shifts.
pub struct Survey {
    /// Falling.
    pub distances: Vec<usize>,
    /// Whether a survey that went further would learn no more.
    pub is_full: bool,
    shift: usize,
    /// Every conflict within this many points is at one of the distances.
    longest: usize,
}

impl Survey {
    /// Whether the planes of the distances below `arm` decide it.
    pub fn covers(&self, shift: usize, arm: usize) -> bool {
        self.shift == shift && arm <= self.longest
    }

    fn add(&mut self, distance: usize) {
        if distance < self.longest
            && let Err(place) = self.distances.binary_search_by(|other| distance.cmp(other))
        {
            debug_assert!(self.distances.len() < self.distances.capacity(), "it must not allocate");
            self.distances.insert(place, distance);
            if self.distances.len() > MOST {
                (self.longest, self.is_full) = (self.distances.remove(0), true);
            }
        }
    }
}

impl Chains {
    /// Surveys `points` for the sake of `arms`. It covers the least of those, or none at all.
    pub fn survey(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        points: Range<usize>,
        arms: Arms,
        budget: &mut Budget,
    ) -> Outcome<Survey> {
        let distances = memory::with_capacity(MOST + 1)?;
        let mut survey = Survey { distances, is_full: false, shift, longest: arms.max };
        let mut part = points.start..points.start;
        while part.end < points.end {
            let start = points.start.max(part.end.saturating_sub(survey.longest));
            part = start..points.end.min(start.saturating_add(survey.longest.saturating_mul(4)));
            let add = &mut |distances: Range<usize>| {
                distances.take(MOST + 1).for_each(|distance| survey.add(distance));
                survey.longest >= arms.min
            };
            if !self.sorted.conflicts(sequence, shift, part.clone(), budget, add)? {
                sequence.note(Path::SurveyFindsTooMany);
                return Ok(Survey { longest: 0, is_full: true, ..survey });
            }
        }
        Ok(survey)
    }
}
