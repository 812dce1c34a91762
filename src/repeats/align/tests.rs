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
            if step == walk.steps && walk.bonus > 0 && gain + i32::from(walk.bonus) >= best.gain {
                return Peak { steps: step, diagonal, gain, ..best };
            } else if best.has_dropped {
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
        bonus: 0,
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
        let walk = Walk {
            start: [Start::Anchored, Start::Anywhere][seed as usize % 4 / 3],
            bonus: [0, 300][seed as usize % 3 / 2],
            ..walk
        };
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
    let rules = Rules { limits: 0..14, slip: 5.0, edges: [0.0; 2], bridges: false, is_long: false };
    let (backend, scratch, meter) = (Backend::best(), &mut Scratch::default(), Meter::UNWATCHED);
    let (path, gain) = Aligner { backend, earnings: &grid, rules, scratch, meter }
        .through(Cell { position: 3, column: 0 })
        .unwrap();
    assert_eq!((path.range(), path.copies(), gain), (0..14, 5.0, 21.0));
    assert_eq!(path.passes(0, 1, meter).unwrap(), [0, 3, 6, 8, 11]);
    assert_eq!(
        path.slips()
            .map(|slip| (slip.at.position, slip.inserted, slip.skipped))
            .collect::<Vec<_>>(),
        [(7, 0, 1)]
    );
}

#[test]
fn overlapping_parts_of_a_path_join_to_the_whole_however_the_later_is_turned() {
    let mut joins = 0;
    for seed in 0..500 {
        let random = &mut Random(seed);
        let (width, mut position) = (1 + random.below(30), 0);
        let pieces = [(); 12].map(|()| {
            let first = Cell { position: position + random.below(3), column: random.below(width) };
            let piece = Piece::new(first, 1 + random.below(80));
            position = piece.range().end;
            piece
        });
        let (whole, turn) = (Path::of_pieces(width, &pieces).unwrap(), random.below(width));
        let turned = pieces.map(|piece| {
            let first = piece.cell(piece.range().start, width);
            Piece::new(Cell { column: (first.column + turn) % width, ..first }, piece.range().len())
        });
        let overlap = position / 3..position / 3 + random.below(140).min(position / 2);
        let earlier = || whole.within(0..overlap.end).unwrap().unwrap();
        let later = Path::of_pieces(width, &turned).unwrap().within(overlap.start..position);
        let shared = whole.cells().filter(|cell| overlap.contains(&cell.position)).count();

        let mut joined = earlier();
        let has_joined = joined.join(&later.unwrap().unwrap()).unwrap();
        assert_eq!(has_joined, shared > width + join::MARGIN, "seed {seed}");
        assert_eq!(joined, if has_joined { whole } else { earlier() }, "seed {seed}");
        joins += usize::from(has_joined);
    }
    assert!((100..400).contains(&joins));
}

#[test]
fn paths_that_keep_falling_out_of_step_are_not_joined() {
    let slipping = (0..20).map(|at| Piece::new(Cell { position: 30 * at, column: 0 }, 30));
    let later = Path::of_pieces(7, &slipping.collect::<Vec<_>>()).unwrap();
    assert!(!Path::straight(0..500, 7).unwrap().join(&later).unwrap());
}
