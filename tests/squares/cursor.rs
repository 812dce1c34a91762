//! Reading results piece by piece, stopping, progress and cancelling.

use crate::common::series::{Random, repetitive, walk};
use crate::common::{DISTINCTS, ENGINES};
use opsquares::{
    Collection, Engine, Error, Index, Kinds, Monitor, Motifs, Query, Sequence, Span, Square,
};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::thread::{self, ThreadId};

fn mixed() -> Sequence {
    let noise = |seed| walk(&mut Random(seed), 3000).into_iter().map(f64::round).collect();
    Sequence::new(&[noise(1), repetitive("rising-zigzag", 300), noise(2)].concat()).unwrap()
}

#[test]
fn any_buffer_size_gives_the_same_results() {
    let sequence = mixed();
    for query in ENGINES.map(|engine| Query::new().engine(engine)) {
        let (squares, spans) = (sequence.find(&query).unwrap(), sequence.spans(&query).unwrap());
        for size in [1, 2, 7, 1000] {
            let (mut cursor, mut buffer) =
                (sequence.cursor(&query).unwrap(), vec![Square::default(); size]);
            assert_eq!(cursor.fill(&mut []), Ok(0));
            for expected in squares.chunks(size).chain([&[][..]; 2]) {
                let len = cursor.fill(&mut buffer).unwrap();
                assert_eq!(&buffer[..len], expected);
            }
            let (mut cursor, mut buffer) =
                (sequence.span_cursor(&query).unwrap(), vec![Span::default(); size]);
            for expected in spans.chunks(size).chain([&[][..]; 2]) {
                let len = cursor.fill(&mut buffer).unwrap();
                assert_eq!(&buffer[..len], expected);
            }
        }
        assert_eq!(
            sequence.cursor(&query).unwrap().into_iter().collect::<Result<_, _>>(),
            Ok(squares)
        );
        assert_eq!(
            sequence.span_cursor(&query).unwrap().into_iter().collect::<Result<_, _>>(),
            Ok(spans)
        );
    }
}

#[test]
fn a_callback_can_stop_a_search_with_billions_of_squares() {
    let ramp = Sequence::new(&repetitive("ramp", 100_000)).unwrap();
    let mut calls = 0;
    let stop = |batch: &[Square]| {
        calls += 1;
        assert_eq!(batch[0], Square { start: 0, arm: 1 });
        ControlFlow::Break(())
    };
    assert_eq!(ramp.for_each_batch(&Query::new(), stop), Ok(()));
    assert_eq!(calls, 1);
}

#[test]
fn a_cancelled_cursor_goes_on_where_it_stopped() {
    let (sequence, monitor) = (mixed(), Monitor::new());
    for (engine, distinct) in
        ENGINES.into_iter().flat_map(|engine| DISTINCTS.map(|distinct| (engine, distinct)))
    {
        let query = Query::new().engine(engine).distinct(distinct).monitor(&monitor);
        let expected = sequence.find(&query).unwrap();
        let (mut cursor, mut buffer) =
            (sequence.cursor(&query).unwrap(), vec![Square::default(); expected.len() / 4]);
        let mut remaining = expected.len();
        for piece in expected.chunks(buffer.len()) {
            monitor.cancel();
            assert_eq!(cursor.fill(&mut buffer), Err(Error::Cancelled));
            monitor.reset();
            assert_eq!(cursor.remaining(), Ok(remaining as u64));
            let len = cursor.fill(&mut buffer).unwrap();
            assert_eq!(&buffer[..len], piece);
            remaining -= len;
        }
    }
}

#[test]
fn every_long_call_heeds_its_monitor() {
    let (sequence, monitor) = (mixed(), Monitor::new());
    let (index, pattern) =
        (Index::new(&sequence, None).unwrap(), Sequence::new(&[1, 3, 2]).unwrap());
    let (query, watched) = (Query::new().monitor(&monitor), Some(&monitor));
    let (halves, words) =
        (Collection::split(&sequence, &[0, 3100, 6300]).unwrap(), query.distinct(DISTINCTS[1]));
    let calls: [&dyn Fn() -> Result<(), Error>; 21] = [
        &|| sequence.runs(&query).map(drop),
        &|| sequence.count_by_arm(&query).map(drop),
        &|| sequence.matches(&pattern, watched).map(drop),
        &|| index.motifs(2, Motifs::Maximal, watched).map(drop),
        &|| index.motifs(2, Motifs::Closed, watched).map(drop),
        &|| halves.find(&query).map(drop),
        &|| halves.find(&words).map(drop),
        &|| halves.counts(&query).map(drop),
        &|| halves.counts(&words).map(drop),
        &|| halves.runs(&query).map(drop),
        &|| sequence.find(&query).map(drop),
        &|| sequence.spans(&query).map(drop),
        &|| sequence.count(&query.engine(Engine::Tree)).map(drop),
        &|| sequence.longest(&query.engine(Engine::Paper)).map(drop),
        &|| sequence.cursor(&query)?.into_iter().try_for_each(|square| square.map(drop)),
        &|| sequence.order_code(watched).map(drop),
        &|| sequence.borders(watched).map(drop),
        &|| sequence.periods(watched).map(drop),
        &|| Index::new(&sequence, watched).map(drop),
        &|| index.find(&pattern, watched).map(drop),
        &|| index.count(&pattern, watched).map(drop),
    ];
    for (number, call) in calls.iter().enumerate() {
        monitor.cancel();
        assert_eq!(call(), Err(Error::Cancelled), "call {number}");
        monitor.reset();
        assert_eq!((call(), monitor.progress()), (Ok(()), 1.0), "call {number}");
    }
}

#[test]
fn only_the_thread_that_made_a_monitor_is_polled() {
    static POLLS: Mutex<Vec<ThreadId>> = Mutex::new(Vec::new());
    let monitor = Monitor::with_poll(|_| {
        POLLS.lock().unwrap().push(thread::current().id());
        ControlFlow::Continue(())
    });
    let (sequence, monitor) =
        (Sequence::new(&walk(&mut Random(1), 300_000)).unwrap(), monitor.unwrap());
    let count = || sequence.count(&Query::new().threads(2).monitor(&monitor)).unwrap();
    thread::scope(|scope| scope.spawn(|| [(); 20].map(|()| count())).join().unwrap());
    assert_eq!(*POLLS.lock().unwrap(), []);
    assert!((0..100_000).any(|_| count() > 0 && POLLS.lock().unwrap().len() > 20));
    assert!(POLLS.lock().unwrap().iter().all(|&id| id == thread::current().id()));
}

#[test]
fn progress_rises_as_a_cursor_is_read() {
    let values: Vec<f64> =
        walk(&mut Random(1), 60_000).into_iter().map(|value| value.round() % 9.0).collect();
    let (sequence, monitor) = (Sequence::new(&values).unwrap(), Monitor::new());
    for engine in ENGINES {
        let mut readings = Vec::new();
        let read = |_: &[Square]| {
            readings.push(monitor.progress());
            ControlFlow::Continue(())
        };
        sequence.for_each_batch(&Query::new().engine(engine).monitor(&monitor), read).unwrap();
        readings.dedup();
        assert!(readings.len() > 10 && readings.is_sorted(), "{engine:?}: {readings:?}");
        assert_eq!(monitor.progress(), 1.0);
    }
}

#[test]
fn impossible_queries_are_errors() {
    let sequence = Sequence::new(&[1, 2]).unwrap();
    let (low, high) = (4, 5);
    for query in [Query::new().arms(high..=low), Query::new().arms(3..3), Query::new().arms(..1)] {
        assert_eq!(sequence.count(&query), Err(Error::EmptyArms));
        assert_eq!(sequence.cursor(&query).unwrap_err(), Error::EmptyArms);
    }
    let exact_by_paper = Query::new().engine(Engine::Paper).kinds(Kinds::EXACT);
    assert_eq!(sequence.longest(&exact_by_paper), Err(Error::PaperNeedsOrder));
    assert_eq!(sequence.count(&Query::new().arms(0..2)), Ok(1));
    assert_eq!(sequence.count(&Query::new().arms(usize::MAX..)), Ok(0));
}

#[test]
fn threads_that_list_ahead_serve_any_way_of_reading() {
    let sequence = Sequence::new(&walk(&mut Random(5), 700_000)).unwrap();
    let expected = sequence.find(&Query::new()).unwrap();
    for threads in [2, 3] {
        let query = Query::new().threads(threads);
        // Long reads keep their helpers, and short ones use what those left or start a round.
        let (mut cursor, mut found) = (sequence.cursor(&query).unwrap(), Vec::<Square>::new());
        for size in [100, 1 << 19, 1, 5000, 100_000, 1 << 19, 1 << 19] {
            let mut buffer = vec![Square::default(); size];
            let len = cursor.fill(&mut buffer).unwrap();
            found.extend(&buffer[..len]);
        }
        assert!(found == expected);

        // A slow reader makes the helpers wait, and one that stops sends them home.
        let (caller, mut found) = (thread::current().id(), Vec::<Square>::new());
        let visit = |batch: &[Square]| {
            assert_eq!(thread::current().id(), caller);
            if found.len() % (1 << 18) == 0 {
                thread::sleep(std::time::Duration::from_millis(10));
            }
            found.extend(batch);
            if found.len() < 600_000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        sequence.for_each_batch(&query, visit).unwrap();
        assert!(found.len() < expected.len() && expected.starts_with(&found));

        let monitor = Monitor::new();
        let cancelled = sequence.for_each_batch(&query.monitor(&monitor), |_| {
            monitor.cancel();
            ControlFlow::Continue(())
        });
        assert_eq!(cancelled, Err(Error::Cancelled));
        let unwind = || sequence.for_each_batch(&query, |_| resume_unwind(Box::new("the host's")));
        assert!(catch_unwind(AssertUnwindSafe(unwind)).is_err());
    }
}
