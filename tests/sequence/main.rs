//! How values, gaps and DNA are read.

#[path = "../common/mod.rs"]
mod common;

use common::series::Random;
use common::{ENGINES, assert_answers, brute};
use opsquares::{Backend, Distinct, Error, Kinds, Monitor, Query, Sequence, Square, Value};
use std::fmt::Debug;

fn any_kind() -> Query<'static> {
    Query::new().kinds(Kinds::ORDER | Kinds::EXACT)
}

fn assert_alphabet<T: Value + PartialOrd + Debug>(alphabet: &[T]) {
    for seed in 0..20 {
        let mut random = Random(seed);
        let mut values: Vec<T> = (0..300).map(|_| alphabet[random.below(alphabet.len())]).collect();
        values.extend_from_within(260..);
        let mut expected = brute::squares(&values);
        for backend in Backend::available() {
            let sequence = Sequence::with_backend(&values, None, backend).unwrap();
            assert_answers(&sequence, &any_kind(), &expected, &(backend, &values));
        }
        expected.retain(|&(_, kind)| kind == Kinds::ORDER);
        for engine in ENGINES {
            assert_answers(
                &Sequence::new(&values).unwrap(),
                &Query::new().engine(engine),
                &expected,
                &values,
            );
        }
    }
}

#[test]
fn the_extremes_of_every_integer_type() {
    macro_rules! extremes {
        ($($type:ty),*) => {$(
            let (min, max) = (<$type>::MIN, <$type>::MAX);
            assert_alphabet(&[min, min + 1, 0, max / 2, max / 2 + 1, max - 1, max]);
            assert_alphabet(&[max - 2, max - 1, max]);
        )*};
    }
    extremes!(i8, u8, i16, u16, i32, u32, i64, u64, isize, usize);
}

#[test]
fn sixty_four_bit_values_that_differ_in_either_half() {
    assert_alphabet(&[-1i64, 0, (1 << 31) - 1, 1 << 31, (1 << 32) - 1, 1 << 32, (1 << 32) + 1]);
    assert_alphabet(&[1u64 << 53, (1 << 53) + 1, (1 << 53) + (1 << 31)]);
}

#[test]
fn the_extremes_of_both_float_types() {
    macro_rules! extremes {
        ($($type:ty),*) => {$(
            let (tiny, infinity) = (<$type>::from_bits(1), <$type>::INFINITY);
            assert_alphabet(&[-infinity, <$type>::MIN, -tiny, -0.0, 0.0, tiny, <$type>::MAX, infinity]);
            assert_alphabet(&[-0.0, 0.0, 1.0, (1.0 as $type).next_up(), 1.0, 0.0, <$type>::NAN, -<$type>::NAN]);
        )*};
    }
    extremes!(f32, f64);
}

#[test]
fn the_two_zeros_are_one_word() {
    let zeros = Sequence::new(&[0.0, -0.0, 0.0, -0.0]).unwrap();
    assert_eq!(zeros.count(&Query::new()), Ok(0));
    assert_eq!(zeros.count(&any_kind().distinct(Distinct::Words)), Ok(2));
}

#[test]
fn empty_and_one_value_input_has_no_square() {
    for engine in ENGINES {
        for values in [&[][..], &[1.0], &[f64::NAN], &[f64::NAN; 200]] {
            assert_answers(
                &Sequence::new(values).unwrap(),
                &Query::new().engine(engine),
                &[],
                &values,
            );
        }
    }
}

#[test]
fn a_mask_and_nans_both_make_gaps() {
    let sequence = Sequence::with_gaps(
        &[1.0, 2.0, 3.0, 4.0, 5.0, f64::NAN, 7.0],
        &[false, false, true, false, false, false, false],
    );
    let expected = [Square { start: 0, arm: 1 }, Square { start: 3, arm: 1 }];
    assert_eq!(sequence.unwrap().find(&Query::new()).unwrap(), expected);
    assert_eq!(
        Sequence::with_gaps(&[1, 2], &[true]).unwrap_err(),
        Error::MaskLength { values: 2, mask: 1 }
    );
}

#[test]
fn a_lone_nan_of_either_sign_is_a_gap_wherever_it_stands() {
    for (at, nan) in [0, 63, 511, 512, 517, 1099].into_iter().zip([f64::NAN, -f64::NAN].repeat(3)) {
        let mut values = vec![f64::INFINITY; 1100];
        (values[300], values[at]) = (f64::NEG_INFINITY, nan);
        let narrow: Vec<_> = values.iter().map(|&value| value as f32).collect();
        let gaps = |is_gap: Vec<bool>| (0..1100).filter(|&at| is_gap[at]).collect::<Vec<_>>();
        let wide = Sequence::new(&values).unwrap().values::<f64>(0..1100).unwrap();
        let narrow = Sequence::new(&narrow).unwrap().values::<f32>(0..1100).unwrap();
        assert_eq!(gaps(wide.iter().map(Option::is_none).collect()), [at]);
        assert_eq!(gaps(narrow.iter().map(Option::is_none).collect()), [at]);
    }
}

#[test]
fn dna_folds_case_reads_u_as_t_and_makes_gaps_of_other_letters() {
    let mut random = Random(1);
    let letters = [b"ACGTUacgtu".repeat(20), b"RYSWKMBDHVNryswkmbdhvn".to_vec()].concat();
    let text: Vec<u8> = (0..1500).map(|_| letters[random.below(letters.len())]).collect();
    let rank = |letter: &u8| match letter.to_ascii_uppercase() {
        b'A' => 0.0,
        b'C' => 1.0,
        b'G' => 2.0,
        b'T' | b'U' => 3.0,
        _ => f64::NAN,
    };
    let expected = brute::squares(&text.iter().map(rank).collect::<Vec<_>>());
    assert_answers(&Sequence::from_dna(&text).unwrap(), &any_kind(), &expected, &text);
}

#[test]
fn any_other_byte_in_dna_is_an_error_with_its_position() {
    for byte in 0..=u8::MAX {
        for position in [0, 1023, 1024, 2999] {
            let mut text = vec![b'A'; 3000];
            text[position..].fill(byte);
            let valid = b"ACGTURYSWKMBDHVN".contains(&byte.to_ascii_uppercase());
            assert_eq!(
                Sequence::from_dna(&text).err(),
                (!valid).then_some(Error::InvalidDna { position, byte })
            );
        }
    }
    let message = Sequence::from_dna("ACG\nT").unwrap_err().to_string();
    assert_eq!(message, r"'\n' at position 3 is not an IUPAC nucleotide letter");
}

/// Those of either kind with arms up to 7, from the definition.
fn short_squares<T: PartialOrd>(values: &[T]) -> Vec<Square> {
    let is_square = |&Square { start, arm }: &Square| {
        let window = values.get(start..start + 2 * arm);
        window.is_some_and(|window| brute::isomorphic(&window[..arm], &window[arm..]))
    };
    let all = (0..values.len()).flat_map(|start| (1..=7).map(move |arm| Square { start, arm }));
    all.filter(is_square).collect()
}

#[test]
fn a_sequence_made_on_threads_has_the_squares_of_the_definition() {
    let (mut random, query) = (Random(7), any_kind().arms(..=7));
    // Lengths that end a part, a piece or a word, and lengths just past those.
    for (len, threads) in [(1 << 17, 2), ((1 << 17) + 1, 2), (196_608 + 64, 3), (270_001, 0)] {
        let gaps: Vec<bool> = (0..len).map(|at| at > len / 2 && random.below(500) == 0).collect();
        let narrow: Vec<u8> = (0..len).map(|_| random.below(3) as u8).collect();
        let wide: Vec<f64> =
            (0..len).map(|at| if gaps[at] { f64::NAN } else { narrow[at].into() }).collect();
        let expected = short_squares(&wide);
        let shared = query.threads(threads);
        for sequence in [
            Sequence::with_query(&narrow, Some(&gaps), &shared),
            Sequence::with_query(&wide, None, &shared),
        ] {
            assert!(sequence.unwrap().find(&query).unwrap() == expected, "{len} values");
        }
    }
}

#[test]
fn making_a_sequence_can_be_cancelled() {
    let monitor = Monitor::new();
    monitor.cancel();
    for threads in [1, 2] {
        let query = Query::new().monitor(&monitor).threads(threads);
        let made = Sequence::with_query(&[0u8; 200_000], None, &query);
        assert_eq!(made.unwrap_err(), Error::Cancelled);
    }
}

/// Wide keys are first compared by 32 bits of their range within a piece of 512.
#[test]
fn wide_values_at_every_spread() {
    let (mut random, query) = (Random(11), any_kind().arms(..=7));
    for spread in [1, 31, 32, 33, 34, 52, 63, 64] {
        for (low_bits, ties) in [(0, 1000), (1, 1000), (1, 3), (20, 1000)] {
            let mut values: Vec<u64> = Vec::new();
            while values.len() < 1700 {
                let value = random.bits() >> (64 - spread) >> low_bits << low_bits;
                values.push(value);
                match random.below(ties) {
                    0 => values.push(value),
                    1..4 => values.push(value ^ 1 << random.below(3) << low_bits),
                    _ => {}
                }
            }
            let expected = short_squares(&values);
            for backend in Backend::available() {
                let found = Sequence::with_backend(&values, None, backend).unwrap().find(&query);
                assert!(found.unwrap() == expected, "{spread} bits on {backend:?}");
            }
        }
    }
}

#[test]
fn values_come_back_as_they_went_in() {
    macro_rules! extremes {
        ($($type:ty),*) => {$(
            let values = [<$type>::MIN, 0 as $type, 1 as $type, <$type>::MAX, 7 as $type];
            let sequence = Sequence::with_gaps(&values, &[false, false, false, false, true]).unwrap();
            assert_eq!(sequence.values(0..4), Ok(values[..4].iter().copied().map(Some).collect()));
            assert_eq!(sequence.values::<$type>(4..5), Ok(vec![None]));
            assert_eq!(sequence.values::<$type>(4..6), Err(Error::OutOfRange { start: 4, len: 2 }));
        )*};
    }
    extremes!(i8, u8, i16, u16, i32, u32, i64, u64, f32, f64);
    assert_eq!(Sequence::new(&[1.0f32]).unwrap().values::<i32>(0..1), Err(Error::ValueType));
}
