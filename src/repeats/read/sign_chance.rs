//! How likely each sign is by chance, given the signs just before it.
//!
//! A pattern answers up to four questions: is the step a tie, if not is it a rise, and the same two
//! of the stride. The stride's chance is taken given both steps, which often settle it. Otherwise
//! one piece of evidence would count twice.
//!
//! Chance is learnt from the stretch that is scored, with its columns pooled. So a unit gains
//! nothing from a trend, from smoothness or from many ties, but only from what differs by column.

use super::{PATTERNS, Pattern};

pub const QUESTIONS: usize = 4;

/// Noise turns 2 times in 3. Much more than that is a zigzag, and no background.
const MOST_TURNS: f32 = 0.7;

#[derive(Clone, Copy, Default)]
pub struct Answer {
    pub question: u8,
    pub is_yes: bool,
    pub chance: f32,
}

#[derive(Default)]
pub struct Chance {
    /// How often each step follows each step, and each stride each two steps.
    steps: [[f32; 4]; 4],
    strides: [[[f32; 4]; 4]; 4],
    /// The share of ties among the steps, and among the strides.
    ties: [f32; 2],
}

impl Chance {
    /// From how often each pattern occurs.
    pub fn of(totals: &[u32; PATTERNS]) -> Self {
        let (mut chance, mut signs) = (Self::default(), [[0.0; 4]; 2]);
        for (pattern, &total) in totals.iter().enumerate().filter(|&(_, &total)| total > 0) {
            let (pattern, total) = (Pattern(pattern), total as f32);
            chance.steps[pattern.last_step()][pattern.step()] += total;
            chance.strides[pattern.last_step()][pattern.step()][pattern.stride()] += total;
            signs[0][pattern.step()] += total;
            signs[1][pattern.stride()] += total;
        }
        chance.ties = signs.map(|[ties, rises, falls, _]| ties / (ties + rises + falls + 1.0));
        chance
    }

    /// Whether any pattern of the stretch says no to this question, and any yes.
    pub fn asks(&self, question: usize) -> bool {
        question % 2 == 1 || self.ties[question / 2] > 0.0
    }

    pub fn has_many_ties(&self) -> bool {
        self.ties[0] > 0.125
    }

    /// On the track of steps or of strides: the chance of a tie after the signs before it in
    /// `pattern`, and that of a rise if there is no tie.
    #[inline(always)]
    fn tie_and_rise(&self, pattern: Pattern, track: usize) -> (f32, f32) {
        let last = pattern.last_step();
        let [ties, rises, falls, _] =
            if track == 0 { self.steps[last] } else { self.strides[last][pattern.step()] };
        let (tie, rise) =
            ((ties + 0.1) / (ties + rises + falls + 0.4), (rises + 0.25) / (rises + falls + 0.5));
        let (tie, rise) = match (track, last) {
            (0, Pattern::RISE) => (tie, rise.max(1.0 - MOST_TURNS)),
            (0, Pattern::FALL) => (tie, rise.min(MOST_TURNS)),
            // By chance ties come in clumps. Fewer after a tie is a pattern, such as 0 0 1.
            (0, Pattern::TIE) => (tie.max(self.ties[0]), rise),
            _ => (tie, rise),
        };
        // Rounding must not make an answer certain.
        (tie.clamp(1e-5, 1.0 - 1e-5), rise.clamp(1e-5, 1.0 - 1e-5))
    }

    /// The chances of a tie, a rise and a fall in the place of each of the two signs of `pattern`.
    pub fn of_signs(&self, pattern: Pattern) -> [[f32; 3]; 2] {
        [0, 1].map(|track| {
            let (tie, rise) = self.tie_and_rise(pattern, track);
            [tie, (1.0 - tie) * rise, (1.0 - tie) * (1.0 - rise)]
        })
    }

    /// The answers of `pattern`, and their number.
    #[inline(always)]
    pub fn answers(&self, pattern: Pattern) -> ([Answer; QUESTIONS], usize) {
        let (mut answers, mut count) = ([Answer::default(); QUESTIONS], 0);
        let mut answer = |question: usize, is_yes: bool, yes: f32| {
            answers[count] = Answer {
                question: question as u8,
                is_yes,
                chance: if is_yes { yes } else { 1.0 - yes },
            };
            count += usize::from(self.asks(question));
        };
        for (track, sign) in pattern.signs().into_iter().enumerate() {
            let (tie, rise) = self.tie_and_rise(pattern, track);
            if sign <= Pattern::FALL {
                answer(2 * track, sign == Pattern::TIE, tie);
            }
            if sign == Pattern::RISE || sign == Pattern::FALL {
                answer(2 * track + 1, sign == Pattern::RISE, rise);
            }
        }
        (answers, count)
    }
}
