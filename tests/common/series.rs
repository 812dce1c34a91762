//! Seeded series for tests and benchmarks.

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.bits() % bound as u64) as usize
    }

    /// From 0 up to 1.
    pub fn share(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Roughly normal, with a variance of 1.
    pub fn step(&mut self) -> f64 {
        let bits = self.bits();
        (0..3).map(|part| (bits >> (21 * part) & 0x1f_ffff) as f64 / 1048576.0 - 1.0).sum()
    }
}

pub fn walk(random: &mut Random, len: usize) -> Vec<f64> {
    let mut level = 0.0;
    let values = (0..len).map(|_| {
        level += random.step();
        level
    });
    values.collect()
}

pub const REPETITIVE: [&str; 9] = [
    "constant",
    "ramp",
    "staircase",
    "sawtooth",
    "rising-zigzag",
    "widening-zigzag",
    "fibonacci",
    "thue-morse",
    "spike",
];

pub fn repetitive(name: &str, len: usize) -> Vec<f64> {
    let golden = |i: usize| (i as f64 * 0.618_033_988_749_894_9).floor();
    let value = |i: usize| match name {
        "constant" => 7.0,
        "ramp" => i as f64,
        "staircase" => (i * 20 / len) as f64,
        "sawtooth" => (i % 7) as f64,
        "rising-zigzag" => (i + 5 * (i % 2)) as f64,
        "widening-zigzag" => i as f64 * [1.0, -1.0][i % 2],
        "fibonacci" => golden(i + 2) - golden(i + 1),
        "thue-morse" => f64::from(i.count_ones() % 2),
        "spike" => f64::from(i == len / 3),
        _ => panic!("no series is called {name}"),
    };
    (0..len).map(value).collect()
}

/// Up to `max_len` whole numbers: a patchwork of noise, repeats, transposed copies, flaws and gaps.
pub fn series(random: &mut Random, max_len: usize) -> Vec<f64> {
    let len = random.below(max_len + 1);
    let alphabet = [2, 3, 4, 12, 100][random.below(5)];
    let has_gaps = random.below(3) == 0;
    let mut values: Vec<f64> = Vec::new();
    while values.len() < len {
        let longest = 1 + (len >> random.below(5));
        let size = 1 + random.below(longest);
        match random.below(8) {
            0 | 1 => values.extend((0..size).map(|_| random.below(alphabet) as f64)),
            2 => values.extend(repetitive(REPETITIVE[random.below(REPETITIVE.len())], size)),
            3..=5 if !values.is_empty() => {
                let period = 1 + random.below(values.len().min(size));
                let shift = [0.0, 0.0, 1.0, -3.0][random.below(4)];
                (0..size + period).for_each(|_| values.push(values[values.len() - period] + shift));
            }
            6 if has_gaps => values.extend(vec![f64::NAN; [1, 1, 2, 70][random.below(4)]]),
            _ if !values.is_empty() => {
                let flaw = random.below(values.len());
                values[flaw] += 1.0;
            }
            _ => {}
        }
    }
    values.truncate(len);
    values
}

pub const SMOOTH: [&str; 14] = [
    "odometer",
    "event-counter",
    "resetting-counter",
    "wrapping-counter",
    "rare-spikes",
    "held-prices",
    "on-off",
    "moving-average",
    "two-sines",
    "satellite",
    "slipping-satellite",
    "tone",
    "sine",
    "season-on-trend",
];

/// Ordinary series that hold still, rise for long or oscillate. Things happen about `scale` apart.
pub fn smooth(name: &str, random: &mut Random, len: usize, scale: usize) -> Vec<f64> {
    use std::f64::consts::TAU;
    let (period, width) = (scale as f64 / 10.0 + [0.3, 0.37, 0.7][random.below(3)], scale / 5 + 1);
    let noise = if name == "moving-average" { walk(random, len + width) } else { Vec::new() };
    let (mut level, mut phase) = (0.0, 0);
    let value = |i: usize| {
        let mut once_in = |values: usize| f64::from(random.below(values.max(1)) == 0);
        let time = i as f64;
        level = match name {
            "odometer" => level + 1.0 + once_in(2) + once_in(3) / 8.0,
            "event-counter" => level + once_in(scale / 10),
            "resetting-counter" => (level + 1.0) * (1.0 - once_in(2 * scale)),
            "wrapping-counter" => (i % (scale + 3)) as f64,
            "rare-spikes" => once_in(scale) * (1 + random.below(99)) as f64,
            "held-prices" => level + once_in(scale / 10) - once_in(scale / 10),
            "on-off" => (level + once_in(scale / 2)) % 2.0,
            "moving-average" => level + (noise[i + width] - noise[i]) / width as f64,
            "two-sines" => (time / period).sin() + 0.6 * (time / 17.0).sin(),
            "satellite" if once_in(scale) == 1.0 => random.below(4) as f64,
            "satellite" | "slipping-satellite" => {
                phase += 1 + usize::from(name != "satellite" && once_in(scale) == 1.0);
                [3.0, 3.0, 0.0, 2.0, 2.0, 2.0][phase % 6]
            }
            "tone" => (20000.0 * (TAU * time * 440.0 / 44.1 / scale as f64).sin()).round(),
            "sine" => (TAU * time / period).sin(),
            "season-on-trend" => (100 * (i / 24) + (i * 7 % 24).pow(2)) as f64,
            _ => panic!("no series is called {name}"),
        };
        level
    };
    (0..len).map(value).collect()
}

/// Up to `max_len` whole numbers: plateaus, slopes and periods, whose lengths and levels recur, with
/// slips, flaws and gaps. `choose` gives a number below its argument.
pub fn contours(choose: &mut impl FnMut(usize) -> usize, max_len: usize) -> Vec<f64> {
    let len = max_len - choose(max_len / 2 + 1);
    let sizes = [7 + choose(4), 9 + choose(30), 1 + choose(len / 8 + 1), 1 + choose(len / 3 + 1)];
    let (levels, slopes, pieces) =
        ([2, 3, 40][choose(3)], [1, 3, 4][choose(3)], [3, 8, 12, 13][choose(4)]);
    let longest_unit = [5, 15, 60][choose(3)];
    let unit: Vec<f64> = (0..2 + choose(longest_unit)).map(|_| choose(4 * levels) as f64).collect();
    let mut values = vec![0f64];
    while values.len() < len {
        let (size, last) = (sizes[choose(4)] + choose(8) / 7, values[values.len() - 1]);
        let level = if last.is_nan() || choose(2) == 0 { choose(levels) as f64 } else { last };
        let slope = [0.0, 1.0, -1.0, 2.0][choose(slopes)];
        match choose(pieces) {
            0..=2 => values.extend((0..size).map(|i| level + slope * i as f64)),
            3 => values.extend((0..1 + choose(3)).map(|_| choose(levels) as f64)),
            4 => values.extend((0..size).scan(level, |level, _| {
                Some(std::mem::replace(level, *level + slope * (1 + choose(3)) as f64))
            })),
            5..=7 => {
                let period = (sizes[choose(4)] * (1 + choose(3))).min(values.len());
                (0..period * choose(6) + choose(9))
                    .for_each(|_| values.push(values[values.len() - period] + slope));
            }
            8..=10 => {
                let (phase, lift) = (choose(unit.len()), 100.0 * (choose(4) / 3) as f64);
                values.extend(
                    (phase..phase + 2 * size)
                        .map(|i| lift + unit[i % unit.len()] + slope * (i / unit.len()) as f64),
                );
            }
            11 => {
                let flaw = choose(values.len());
                values[flaw] += [1.0, -1.0, 50.0][choose(3)];
                values.push(level);
            }
            _ => values.push(f64::NAN),
        }
    }
    values.truncate(len);
    values
}

/// Noise, and repeats in which some values are flawed, with a few slips and gaps. Whole numbers below
/// `alphabet`, and more where a repeat climbs.
pub fn flawed_repeats(
    random: &mut Random,
    len: usize,
    alphabet: usize,
    max_period: usize,
) -> Vec<f64> {
    let mut values = Vec::new();
    while values.len() < len {
        let longest = [4, 12, max_period][random.below(3)];
        let (period, flaws) = (1 + random.below(longest), [1000, 20, 6, 3][random.below(4)]);
        let unit: Vec<_> = (0..period).map(|_| random.below(alphabet)).collect();
        let (size, climb) = (2 * period + random.below(1 + len / 4), random.below(4) / 3);
        values.extend((0..size).map(|at| match random.below(flaws) {
            0 => random.below(alphabet) as f64,
            _ => (unit[at % period] + climb * (at / period)) as f64,
        }));
        match random.below(5) {
            0 => values.push(f64::NAN),
            1 => values.extend(vec![0.0; random.below(1 + len / 5)]),
            2 => {
                values.extend((0..random.below(1 + len / 4)).map(|_| random.below(alphabet) as f64))
            }
            _ => {}
        }
    }
    values.truncate(len);
    values
}

/// Each with the period that it usually has.
pub const PERIODIC: [(&str, f64); 12] = [
    ("season-on-walk", 7.0),
    ("dithered-tone", 48.0),
    ("dial-tones", 8000.0 / 697.0),
    ("fading-tone", 48.0),
    ("fading-loop", 4410.0),
    ("float-tone", 44100.0 / 440.0),
    ("damped-tone", 44100.0 / 440.0),
    ("daily-season", 24.0),
    ("sine-on-trend", 24.0),
    ("sine-times-trend", 12.0),
    ("two-seasons", 24.0),
    ("wrapped-phase", 10.0),
];

/// Seasons and tones as people record or compute them: near pairs repeat, and only far ones differ.
pub fn periodic(name: &str, random: &mut Random, len: usize, period: f64) -> Vec<f64> {
    use std::f64::consts::TAU;
    let unit: Vec<_> = (0..period.ceil() as usize).map(|_| 4.0 * random.step()).collect();
    let mut level = 0.0;
    let value = |i: usize| {
        let (time, left) = (i as f64, 1.0 - i as f64 / len as f64);
        let (wave, sample) = ((TAU * time / period).sin(), unit[i % unit.len()]);
        level += if name == "wrapped-phase" { 1.0 / period } else { random.step() / 20.0 };
        match name {
            "season-on-walk" => sample + level,
            "dithered-tone" => (20000.0 * wave + 0.4 * random.step()).round(),
            "dial-tones" => {
                (16000.0 * (wave + (TAU * time / period * 1209.0 / 697.0).sin())).trunc()
            }
            "fading-tone" => (32767.0 * left * wave).trunc(),
            "fading-loop" => sample * left,
            "float-tone" => f64::from(wave as f32),
            "damped-tone" => (5.0 * (left - 1.0)).exp() * wave,
            "daily-season" => 10.0 + 5.0 * wave,
            "sine-on-trend" => 0.01 * time + 5.0 * wave,
            "sine-times-trend" => (100.0 + 0.01 * time) * (1.0 + 0.2 * wave),
            "two-seasons" => 10.0 * wave + 15.0 * (TAU * time / period / 365.25).sin(),
            "wrapped-phase" => level % 1.0,
            _ => panic!("no series is called {name}"),
        }
    };
    (0..len).map(value).collect()
}

/// Up to `max_len` whole numbers: a season whose phases drift, cross, tie and waver, and which slips
/// or jumps now and then. `choose` gives a number below its argument.
pub fn seasons(choose: &mut impl FnMut(usize) -> usize, max_len: usize) -> Vec<f64> {
    let len = max_len - choose(max_len / 2 + 1);
    let longest = [3, 9, 9, 16, max_len / 10 + 1][choose(5)];
    let (period, spacing) = (2 + choose(longest), [4, 12, 40, 1000][choose(4)]);
    let (levels, once_in) = ([3, 6, 60][choose(3)], [3, 12, 60][choose(3)]);
    let mut random = Random(choose(256) as u64);
    let mut unit: Vec<_> = (0..period).map(|_| (spacing * random.below(levels)) as f64).collect();
    let mut drifts = vec![choose(3) as f64 - 1.0; period];
    match choose(4) {
        0 => drifts[choose(period)] += 1.0,
        1 => drifts.iter_mut().zip(&unit).for_each(|(drift, value)| *drift += value / 64.0),
        _ => {}
    }
    // It moves one phase or all: by chance, or in a cycle of a few periods.
    let (waver, cycle, phase) = (choose(8), 2 + choose(3), choose(period));
    let (mut values, mut turn, pieces) = (Vec::new(), 0, 1 + choose(4));
    while values.len() < len {
        for _ in 0..len / pieces + choose(len / 8 + 1) {
            let (at, round) = (turn % period, turn / period);
            let nudge = match waver {
                0 => random.below(once_in) == 0,
                1 => at == phase && random.below(once_in) < 2,
                2 => at == phase && round % cycle == 0,
                3 => round % cycle == 0,
                _ => false,
            };
            values.push(unit[at].round() + f64::from(nudge));
            unit[at] += drifts[at];
            turn += 1;
        }
        match choose(8) {
            0 | 1 => turn += 1 + choose(period),
            2 => {
                let jump = (spacing * choose(2 * levels)) as f64 - unit[0];
                unit.iter_mut().for_each(|value| *value += jump);
                turn += choose(2) * choose(period);
            }
            3 => drifts.iter_mut().for_each(|drift| *drift = -*drift),
            4 => drifts.fill(choose(3) as f64 - 1.0),
            5 => unit[choose(period)] += 1.0,
            6 => values.push([f64::NAN, 0.0, 0.0][choose(3)]),
            _ => values.extend_from_within(choose(values.len())..),
        }
    }
    values.truncate(len);
    values
}

/// Noise, slopes and short periods, of about the lengths at which one search takes over from another.
fn pieces(random: &mut Random, unit: &[i16], sorts: usize, len: usize) -> Vec<i16> {
    let mut values = Vec::new();
    while values.len() < len {
        let (level, phase) = (random.below(4) as i16, random.below(unit.len()));
        match random.below(3) {
            0 => values.extend((0..1 + random.below(4)).map(|_| random.below(99) as i16)),
            1 if sorts & 1 == 1 => {
                let (slope, longest) = (random.below(3) as i16 - 1, [3, 3, 40][random.below(3)]);
                values.extend((0..8 + random.below(longest) as i16).map(|at| level + slope * at));
            }
            2 if sorts & 2 == 2 => {
                let longest = [6, 70][random.below(2)];
                values.extend(unit.iter().cycle().skip(phase).take(45 + random.below(longest)));
            }
            _ => {}
        }
    }
    values.split_off(values.len() - len)
}

/// Such pieces with one exact square planted in them. Returns its start and its arm too.
pub fn planted_square(random: &mut Random) -> (Vec<i16>, usize, usize) {
    let unit: Vec<_> = (0..2 + random.below(17)).map(|_| random.below(20) as i16).collect();
    let (sorts, longest) = (random.below(4), [20, 60, 130, 400][random.below(4)]);
    let (arm, start) = (17 + random.below(longest), random.below(150));
    let end = start + 2 * arm + [0, 1, random.below(100)][random.below(3)];
    let mut values = pieces(random, &unit, sorts, end);
    // Either arm may go on into its surroundings.
    let (from, to) = [(start, start + arm), (start + arm, start)][random.below(2)];
    values.copy_within(from..from + arm, to);
    (values, start, arm)
}
