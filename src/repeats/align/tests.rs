//! The kernel against brute force and a plain twin, on every back end.

use super::kernel::{BLOCK, CENTRE, Peak, SLACK};
use super::*;
use crate::simd::Simd;
use crate::testing::Random;

const LEN: usize = 700;

/// Any earnings at all, for each position and column.
struct Grid(Vec<Vec<i16>>);

impl Grid {
    /// Small numbers make many ties. One column that slips now and then earns more than the rest.
    fn new(random: &mut Random, width: usize) -> Self {
        let (scale, mut right) = ([1, 40, 200][random.below(3)], 0);
        let row = |_| {
            right = (right + [0, 2, 1, 1, 1, 1, 1, 1, 1][random.below(9)]) % width;
            (0..width)
                .map(|column| {
                    scale * (random.below(4) as i16 - if column == right { 0 } else { 3 })
                })
                .collect()
        };
        Self((0..LEN).map(row).collect())
    }

    fn earned(&self, cell: Cell) -> i32 {
        self.0[cell.position][cell.column].into()
    }
}

impl Earnings for Grid {
    fn width(&self) -> usize {
        self.0[0].len()
    }

    fn at<S: Simd>(&self, simd: S, position: usize, centre: usize) -> S::Scores {
        let width = self.width();
        simd.load_scores(&std::array::from_fn(|lane| {
            self.0[position][(centre + lane + CENTRE * (width - 1)) % width]
        }))
    }
}

/// The best gain of any moves from a diagonal after `step` steps, stopping anywhere.
fn brute_force(grid: &Grid, walk: &Walk, step: usize, diagonal: isize) -> i32 {
    if step == walk.steps {
        return 0;
    }
    let (skip, slip) = (if walk.is_back { -1 } else { 1 }, i32::from(walk.slip));
    let earned = |diagonal| grid.earned(walk.cell(step + 1, diagonal, grid.width()));
    let moves = [
        (diagonal, earned(diagonal)),
        (diagonal + skip, earned(diagonal + skip) - slip),
        (diagonal - skip, -slip),
    ];
    moves
        .iter()
        .map(|&(diagonal, gain)| gain + brute_force(grid, walk, step + 1, diagonal))
        .fold(0, i32::max)
}

/// The walk with wide numbers, one diagonal at a time.
fn plain_twin(grid: &Grid, walk: &Walk) -> Peak {
    let (skip, slip) = (if walk.is_back { -1 } else { 1 }, i32::from(walk.slip));
    let band = |centre: isize| centre - CENTRE as isize..centre + CENTRE as isize;
    let mut scores: Vec<(isize, i32)> =
        band(0).filter(|&at| at == 0 || walk.start == Start::Anywhere).map(|at| (at, 0)).collect();
    let (mut centre, mut best) = (0, Peak::default());
    for step in 1..=walk.steps {
        let before = |diagonal| {
            scores
                .iter()
                .find(|&&(at, _)| at == diagonal && band(centre).contains(&at))
                .map(|&(_, score)| score)
        };
        let reached = band(centre).filter_map(|at| {
            let earned = grid.earned(walk.cell(step, at, grid.width()));
            let ways = [(at, earned), (at - skip, earned - slip), (at + skip, -slip)];
            Some((at, ways.iter().filter_map(|&(from, gain)| Some(before(from)? + gain)).max()?))
        });
        scores = reached.collect();
        let &(diagonal, gain) = scores.iter().rev().max_by_key(|&&(_, score)| score).unwrap();
        if gain > best.gain {
            best = Peak { steps: step, diagonal, gain, has_dropped: false };
        }
        if step % BLOCK == 0 || step == walk.steps {
            best.has_dropped = gain < best.gain - i32::from(walk.drop);
            if best.has_dropped {
                break;
            } else if diagonal.abs_diff(centre) > SLACK {
                centre = diagonal;
            }
        }
    }
    best
}

fn any_walk(random: &mut Random, width: usize, steps: usize) -> Walk {
    Walk {
        from: Cell { position: LEN / 2, column: random.below(width) },
        is_back: random.below(2) == 0,
        steps,
        start: Start::Anchored,
        slip: [1, 2, 100, 300][random.below(4)],
        drop: DROP,
    }
}

#[test]
fn a_short_walk_finds_the_best_of_all_moves() {
    for seed in 0..600 {
        let random = &mut Random(seed);
        let width = 1 + random.below(20);
        let (grid, walk) =
            (Grid::new(random, width), any_walk(random, width, seed as usize % CENTRE));
        for backend in Backend::available() {
            assert_eq!(
                walk.run(backend, &grid, &mut Table::default()).unwrap().gain,
                brute_force(&grid, &walk, 0, 0),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_long_walk_is_that_of_its_plain_twin_and_its_pieces_earn_its_gain() {
    let (mut table, mut far) = (Table::default(), 0);
    for seed in 0..600 {
        let random = &mut Random(seed);
        let (width, steps) = (3 + random.below(40), random.below(LEN / 2));
        let (grid, walk) = (Grid::new(random, width), any_walk(random, width, steps));
        let walk =
            Walk { start: [Start::Anchored, Start::Anywhere][seed as usize % 4 / 3], ..walk };
        let (expected, mut first_pieces) = (plain_twin(&grid, &walk), None);
        far += usize::from(
            expected.diagonal.unsigned_abs() > CENTRE && expected.gain > i16::MAX.into(),
        );
        for backend in Backend::available() {
            let (peak, mut pieces) = (walk.run(backend, &grid, &mut table).unwrap(), Vec::new());
            assert_eq!(peak, expected, "seed {seed} on {backend:?}");
            if walk.start == Start::Anywhere {
                continue;
            }
            walk.trace(&peak, &table, width, &mut pieces).unwrap();
            assert_eq!(*first_pieces.get_or_insert(pieces.clone()), pieces);
            pieces.insert(0, Piece::new(walk.from, 1));
            pieces.sort();
            let (path, mut earned) =
                (Path::of_pieces(width, &pieces).unwrap(), -grid.earned(walk.from));
            path.visit(Meter::UNWATCHED, |cell| earned += grid.earned(cell)).unwrap();
            let slips = path.slips().map(|slip| slip.inserted + slip.skipped).sum::<usize>()
                + peak.steps
                + 1
                - path.range().len();
            assert_eq!(earned - slips as i32 * i32::from(walk.slip), peak.gain, "seed {seed}");
        }
    }
    assert!(far > 3, "the band must move, and the scores be lowered");
}

/// The traced example of `docs/aligning.md`.
#[test]
fn a_deleted_letter_is_one_skip() {
    let earnings = |&letter: &u8| {
        b"CAG".iter().map(|&own| if own == letter { 2 * BIT } else { -3 * BIT }).collect()
    };
    let grid = Grid(b"CAGCAGCGCAGCAG".iter().map(earnings).collect());
    let rules = Rules { limits: 0..14, slip: 5.0, bridges: false, is_long: false };
    let (backend, scratch, meter) = (Backend::best(), &mut Scratch::default(), Meter::UNWATCHED);
    let (path, gain) = Aligner { backend, earnings: &grid, rules, scratch, meter }
        .through(Cell { position: 3, column: 0 })
        .unwrap();
    assert_eq!((path.range(), path.copies(), gain), (0..14, 5.0, 21.0));
    assert_eq!(path.passes(0, meter).unwrap(), [0, 3, 6, 8, 11]);
    assert_eq!(
        path.slips()
            .map(|slip| (slip.at.position, slip.inserted, slip.skipped))
            .collect::<Vec<_>>(),
        [(7, 0, 1)]
    );
}
