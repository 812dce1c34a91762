//! Streams, matches, motifs and collections, each checked against the search or its definition.

use super::{assert_same, brute, every_width};
use opsquares::*;

/// `choose` gives the sizes of the pieces that are pushed and read.
pub fn assert_stream(values: &[f64], query: &Query, mut choose: impl FnMut() -> usize) {
    let mut expected = Sequence::new(values).unwrap().find(query).unwrap();
    let end = |square: &Square| square.start + 2 * square.arm;
    expected.sort_by_key(|square| (end(square), square.arm));
    for backend in Backend::available() {
        let mut stream = Stream::with_backend(query, backend).unwrap();
        let (mut found, mut done) = (Vec::new(), 0);
        while done < values.len() {
            let is_read = expected.get(found.len()).is_none_or(|next| end(next) > done);
            let taken = stream.push(&values[done..values.len().min(done + 1 + choose())]);
            assert!(taken > 0 || !is_read, "no room at {done} with {query:?} on {values:?}");
            done += taken;
            let mut buffer = vec![Square::default(); 1 + choose()];
            let len = stream.fill(&mut buffer);
            found.extend(&buffer[..len]);
            let ready = expected.partition_point(|square| end(square) <= done);
            assert!(len == buffer.len() || found.len() == ready, "{done} {query:?} {values:?}");
        }
        found.extend(stream.ready());
        assert_same(&found, &expected, &(backend, query, values));
    }
}

pub fn assert_matches(values: &[f64], pattern: &[f64]) {
    let (expected, shape) = (brute::matches(values, pattern), Sequence::new(pattern).unwrap());
    for sequence in Backend::available().flat_map(|backend| every_width(values, backend)) {
        assert_same(&sequence.matches(&shape, None).unwrap(), &expected, &(pattern, values));
        assert_eq!(sequence.count_matches(&shape, None), Ok(expected.len()));
    }
    let index = Index::new(&Sequence::new(values).unwrap(), None).unwrap();
    assert_same(&index.find(&shape, None).unwrap(), &expected, &(pattern, values));
}

pub fn assert_motifs(values: &[f64], min_count: usize) {
    let index = Index::new(&Sequence::new(values).unwrap(), None).unwrap();
    for which in [Motifs::Maximal, Motifs::Closed] {
        let found = index.motifs(min_count, which, None).unwrap();
        assert_same(&found, &brute::motifs(values, min_count, which), &(which, min_count, values));
    }
}

pub fn assert_collection(values: &[f64], offsets: &[usize], query: &Query) {
    let parts: Vec<_> = offsets.windows(2).map(|pair| &values[pair[0]..pair[1]]).collect();
    let for_runs = query.distinct(Distinct::None);
    let (mut squares, mut runs, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    for (series, part) in parts.iter().enumerate() {
        let alone = Sequence::new(part).unwrap();
        counts.push(alone.count(query).unwrap());
        for Square { start, arm } in alone.find(query).unwrap() {
            squares.push(SeriesSquare { series, start, arm });
        }
        for Run { start, period, length, kind } in alone.runs(&for_runs).unwrap() {
            runs.push(SeriesRun { series, start, period, length, kind });
        }
    }
    let split = every_width(values, Backend::best());
    let split = split.iter().map(|sequence| Collection::split(sequence, offsets));
    for collection in split.chain([Collection::new(&parts)]).map(Result::unwrap) {
        let context = (query, offsets, values);
        assert_same(&collection.find(query).unwrap(), &squares, &context);
        assert_same(&collection.counts(query).unwrap(), &counts, &context);
        assert_same(&collection.runs(&for_runs).unwrap(), &runs, &context);
        let one_by_one = collection.cursor(query).unwrap().into_iter().map(Result::unwrap);
        assert!(one_by_one.eq(squares.iter().copied()), "{context:?}");
    }
}
