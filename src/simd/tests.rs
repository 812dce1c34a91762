//! Each vector operation by itself, on every back end, against plain loops over its lanes.

use super::*;
use crate::testing::Random;
use std::array::from_fn;

type Bytes = [u8; MAX_BYTES];

/// Random bytes, many of which are at a limit or equal to their twins.
fn pair(random: &mut Random) -> [Bytes; 2] {
    let mut byte =
        || [0, 0x7f, 0x80, 0xff, random.bits() as u8, random.bits() as u8][random.below(6)];
    let (left, right): (Bytes, Bytes) = (from_fn(|_| byte()), from_fn(|_| byte()));
    let same = random.bits() | random.bits();
    [left, from_fn(|at| if same >> (at / 2) & 1 == 1 { left[at] } else { right[at] })]
}

/// The signed lanes of `size` bytes.
fn lanes(bytes: &[u8], size: usize) -> Vec<i64> {
    let lane = |lane: &[u8]| lane.iter().rfold(0i64, |sum, &byte| sum << 8 | i64::from(byte));
    bytes.chunks(size).map(|bytes| lane(bytes) << (64 - 8 * size) >> (64 - 8 * size)).collect()
}

#[test]
fn floats_are_those_of_plain_loops() {
    let random = &mut Random(1);
    for backend in Backend::available().flat_map(|backend| [backend; 50]) {
        let [left, right]: [[f32; FLOAT_LANES]; 2] =
            from_fn(|_| from_fn(|_| random.below(999) as f32 - 99.0));
        let from = from_fn(|_| random.below(FLOAT_LANES) as u32);
        dispatch!(backend, |simd| {
            let (a, b) = (simd.floats(&left), simd.floats(&right));
            assert_eq!(
                (a * b + a - b).lanes(),
                from_fn(|at| left[at] * right[at] + left[at] - right[at])
            );
            assert_eq!(a.pick(from).lanes(), from.map(|lane| left[lane as usize]));
            assert_eq!(a.total(), left.iter().sum());
        });
    }
}

#[inline(always)]
fn check_vectors<S: Simd>(simd: S, [left, right]: &[Bytes; 2], shift: usize) {
    let (a, b) = (simd.load(left, 0), simd.load(right, 0));
    let check = |name: &str, found: S::Vector, size: usize, lane: &dyn Fn(i64, i64) -> i64| {
        let mut bytes = [0; MAX_BYTES];
        found.store_bytes(&mut bytes);
        let pairs = lanes(&left[..S::BYTES], size).into_iter().zip(lanes(right, size));
        let expected: Vec<u8> =
            pairs.flat_map(|(a, b)| lane(a, b).to_le_bytes().into_iter().take(size)).collect();
        assert_eq!(bytes[..S::BYTES], expected, "{name}");
    };
    check("and", a.and(b), 8, &|a, b| a & b);
    check("or", a.or(b), 8, &|a, b| a | b);
    check("xor", a.xor(b), 8, &|a, b| a ^ b);
    check("select", a.select(b, simd.splat_8(0x35)), 1, &|a, b| a & b | !a & 0x35);
    check("shr", a.shr(shift), 8, &|a, _| (a as u64 >> shift) as i64);
    check("shl", a.shl(shift), 8, &|a, _| a << shift);
    check("splat", simd.splat(0x8102), 2, &|_, _| 0x8102);
    check("equal 8", a.equal::<8>(b), 1, &|a, b| -i64::from(a == b));
    check("equal 16", a.equal::<16>(b), 2, &|a, b| -i64::from(a == b));
    check("equal 32", a.equal::<32>(b), 4, &|a, b| -i64::from(a == b));
    check("max 8", a.max::<8>(b), 1, &i64::max);
    check("max 16", a.max::<16>(b), 2, &i64::max);
    check("saturating add", a.saturating_add_8(b), 1, &|a, b| (a + b).clamp(-128, 127));
    let (table, each) = (from_fn(|at| right[at] as i8), shift as u8 % (BitWeights::MAX + 1));
    check("look up", simd.look_up(&table, a), 1, &|a, _| table[a as usize % 16].into());
    check("weigh bits", simd.weigh_bits(&BitWeights::new(each), a), 1, &|a, _| {
        i64::from((a as u8).count_ones()) * i64::from(each)
    });
    let mut words = [0; MAX_BYTES / 8];
    a.store(&mut words);
    check("words", simd.load_words(&words), 8, &|a, _| a);
    let bytes = lanes(&left[..S::BYTES], 1);
    assert_eq!(Some(i64::from(a.greatest_8())), bytes.iter().copied().max());
    assert_eq!(simd.is_zero(a.and(b)), (0..S::BYTES).all(|at| left[at] & right[at] == 0));
    let one_bit = from_fn::<u8, MAX_BYTES, _>(|at| u8::from(at == shift % S::BYTES) << (shift % 8));
    assert!(simd.is_zero(a.xor(a)) && !simd.is_zero(simd.load(&one_bit, 0)));
    assert_eq!(a.byte_mask(), bytes.iter().rfold(0, |mask, &byte| mask << 1 | u64::from(byte < 0)));
}

#[inline(always)]
fn check_scores<S: Simd>(simd: S, pair: &[Bytes; 2]) {
    let [left, right]: [[i16; SCORE_LANES]; 2] =
        pair.map(|bytes| from_fn(|lane| lanes(&bytes, 2)[lane] as i16));
    let (a, b) = (simd.load_scores(&left), simd.scores_at(&right, 0));
    assert_eq!(a.add(b).lanes(), from_fn(|lane| left[lane].saturating_add(right[lane])));
    assert_eq!(a.max(b).lanes(), from_fn(|lane| left[lane].max(right[lane])));
    assert_eq!(a.greater(b).lanes(), from_fn(|lane| -i16::from(left[lane] > right[lane])));
    assert_eq!(
        a.if_equal(b, simd.splat_scores(3), b).lanes(),
        from_fn(|lane| if left[lane] == right[lane] { 3 } else { right[lane] })
    );
    assert_eq!(
        a.moved_up().lanes(),
        from_fn(|lane| *left.get(lane.wrapping_sub(1)).unwrap_or(&i16::MIN))
    );
    assert_eq!(a.moved_down().lanes(), from_fn(|lane| *left.get(lane + 1).unwrap_or(&i16::MIN)));
    let (score, lane) = a.greatest();
    assert_eq!(
        (left.iter().max(), left.iter().position(|&other| other == score)),
        (Some(&score), Some(lane))
    );
}

#[inline(always)]
fn check_masks<S: Simd>(simd: S, random: &mut Random) {
    let mask =
        |bit: &dyn Fn(usize) -> bool| (0..64).rfold(0, |mask, at| mask << 1 | u64::from(bit(at)));
    let wide: [[i64; 64]; 2] =
        from_fn(|_| from_fn(|_| (random.bits() as i64 >> 62).wrapping_mul(0x4141_4141_4141_4141)));
    macro_rules! greater {
        ($($key:ty),*) => {$(
            let [left, right] = wide.map(|keys| keys.map(|key| key as $key));
            assert_eq!(simd.greater(&left, &right), mask(&|at| left[at] > right[at]));
        )*};
    }
    greater!(i8, i16, i32, i64);
    let few: [u32; 8] = from_fn(|_| random.below(3) as u32);
    let is_one = mask(&|at| few.get(at) == Some(&1));
    assert_eq!(
        (simd.find_among_8(&few, 1), simd.test_each(&few, |item| item == 1)),
        (is_one, is_one)
    );
    let (keep, bytes) = (random.bits(), from_fn(|at| at as u8));
    if let Some(kept) = simd.compress(&bytes, keep) {
        assert!(
            kept[..keep.count_ones() as usize]
                .iter()
                .copied()
                .eq((0..64).filter(|at| keep >> at & 1 == 1))
        );
    }
    let values = from_fn(|_| random.bits() as u32);
    if let Some(kept) = simd.compress_16(&values, keep as u16) {
        let expected: Vec<u32> =
            (0..16).filter(|at| keep >> at & 1 == 1).map(|at| values[at]).collect();
        assert_eq!(kept[..expected.len()], expected);
    }
    let pairs = from_fn(|_| [77 + random.below(1 << 30), random.bits() as usize]);
    assert_eq!(simd.relocate(5, 77, pairs), pairs.map(|[first, second]| [5, first - 77, second]));
    let packed = from_fn(|_| random.bits() as u32);
    assert_eq!(
        simd.unpack(77, &packed),
        packed.map(|packed| [77 + packed as usize % 65536, packed as usize / 65536])
    );
}

#[test]
fn each_operation_does_to_each_lane_what_it_says() {
    for seed in 0..300 {
        let random = &mut Random(seed);
        let (pair, shift) = (pair(random), random.below(64));
        for_each_simd!(|simd| {
            check_vectors(simd, &pair, shift);
            check_vectors(simd.bytewise(), &pair, shift);
            check_scores(simd, &pair);
            check_masks(simd, random);
        });
    }
}
