//! The list of short grooves, and a groove's own planes, against their definitions.

use super::groove_planes::GroovePlanes;
use super::short_grooves;
use crate::model::Meter;
use crate::sequence::planes::DISTANCES;
use crate::squares::scan::tests::{cases, holds_slope};
use crate::squares::scan::verify::grooves::COPIES;
use crate::sys::memory::TryGrow;

#[test]
fn every_short_groove_is_listed() {
    let mut listed = 0;
    for case in cases(400) {
        let (len, slopes, mut grooves) = (case.values.len(), case.slopes(), case.grooves());
        grooves.retain(|groove| {
            let values = groove.values();
            groove.period <= 16
                && values.len() >= short_grooves::LONG
                && !holds_slope(&slopes, values)
        });
        let mut found = Vec::new();
        let keep = |groove| found.try_push(groove);
        short_grooves::for_each(case.sequence.planes(), 0..len, Meter::UNWATCHED, keep).unwrap();
        // The expected ones hold as many periods as any groove.
        found.retain(|groove| groove.values().len() >= COPIES * groove.period as usize);
        grooves.sort_by_key(|groove| groove.start);
        assert!(found == grooves, "{:?}", case.values);
        listed += found.len();
    }
    assert!(listed > 100);
}

#[test]
fn groove_planes_let_through_the_starts_that_agree_in_them() {
    let mut seen = [0; 2];
    for mut case in cases(500) {
        for groove in case.grooves() {
            let (values, period) = (groove.values(), groove.period as usize);
            let distances =
                [(DISTANCES + 1).next_multiple_of(period), case.pick(7..values.len() / 2)];
            let mut planes = GroovePlanes::new(&case.sequence, groove, Meter::UNWATCHED).unwrap();
            planes.add(&case.sequence, distances[1], Meter::UNWATCHED).unwrap();
            for arm in (period..=values.len() / 2).step_by(period) {
                let end = values.end + 1 - 2 * arm;
                let starts = case.pick(values.start..end)..end;
                let is_alive = |start: &usize| {
                    let agrees = |&distance: &usize| {
                        (*start..(start + arm).saturating_sub(distance))
                            .all(|at| !case.differs(at, distance, arm))
                    };
                    distances.iter().all(agrees)
                };
                let expected = starts
                    .clone()
                    .find(is_alive)
                    .map(|first| first..(first..end).find(|start| !is_alive(start)).unwrap_or(end));
                assert_eq!(planes.first_alive(arm, arm, starts.clone()).0, expected);
                seen[usize::from(expected.is_some())] += 1;
                assert!(expected.is_none_or(|alive| planes.skip(arm, starts).0 <= alive.start));
            }
        }
    }
    assert!(seen[0] > 100 && seen[1] > 100);
}
