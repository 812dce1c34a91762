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

    /// Roughly normal.
    fn step(&mut self) -> f64 {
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
