//! Reads a fuzzer's bytes as choices.

use crate::series::{contours, seasons};

pub struct Input<'a>(pub &'a [u8]);

impl Input<'_> {
    /// The next byte, or 0 after the last.
    pub fn byte(&mut self) -> usize {
        self.0.split_off_first().map_or(0, |&byte| byte.into())
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.byte() % options.len()]
    }

    /// Values as they come, or plateaus, slopes and periods, or a season.
    pub fn series(&mut self, max_len: usize) -> Vec<f64> {
        let sort = self.byte() % 3;
        let choose = &mut |bound| {
            (if bound > 256 { self.byte() << 8 | self.byte() } else { self.byte() }) % bound
        };
        match sort {
            1 => contours(choose, max_len),
            2 => seasons(choose, max_len),
            _ => self.values(max_len),
        }
    }

    /// Most bytes are one value. The others make a gap, end the series, or copy earlier values,
    /// which is how a short input reaches long arms.
    fn values(&mut self, max_len: usize) -> Vec<f64> {
        let mut values = Vec::new();
        while !self.0.is_empty() && values.len() < max_len {
            match self.byte() {
                255 => break,
                254 => values.push(f64::NAN),
                code @ 224.. if !values.is_empty() => {
                    let period = 1 + (self.byte() << (code % 2 * 3)) % values.len();
                    let (count, shift) =
                        (self.byte() << (code / 2 % 4), [0.0, 1.0, -1.0, 0.25][code / 8 % 4]);
                    (0..count).for_each(|_| values.push(values[values.len() - period] + shift));
                }
                value => values.push((if value < 128 { value % 4 } else { value - 128 }) as f64),
            }
        }
        values.truncate(max_len);
        values
    }
}
