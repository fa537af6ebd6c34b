//! A picture of one bit a dot.

use std::fmt;
use std::ops::Range;

/// A rectangle, in whatever unit its user works in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Rect {
    pub fn points(self) -> impl Iterator<Item = (usize, usize)> {
        (self.y..self.y + self.height)
            .flat_map(move |y| (self.x..self.x + self.width).map(move |x| (x, y)))
    }

    pub fn overlaps(self, other: Self) -> bool {
        other.x < self.x + self.width
            && self.x < other.x + other.width
            && other.y < self.y + self.height
            && self.y < other.y + other.height
    }

    pub fn contains(self, other: Self) -> bool {
        other.x >= self.x
            && other.y >= self.y
            && other.x + other.width <= self.x + self.width
            && other.y + other.height <= self.y + self.height
    }
}

/// Adjacent dots of one row.
#[derive(Clone, Copy)]
struct Run {
    /// Its first and its last byte, which may be the same, each with the mask of its dots there.
    ends: [(usize, u8); 2],
}

impl Run {
    fn new(start: usize, end: usize) -> Self {
        let first = start / 8;
        let last = (end - 1) / 8;
        let from_start = u8::MAX >> (start % 8);
        let to_end = u8::MAX << (7 - (end - 1) % 8);
        if first == last {
            Self { ends: [(first, from_start & to_end); 2] }
        } else {
            Self { ends: [(first, from_start), (last, to_end)] }
        }
    }

    /// The bytes between its ends.
    fn whole_bytes(self) -> Range<usize> {
        let [(first, _), (last, _)] = self.ends;
        last.min(first + 1)..last
    }
}

fn paint(byte: &mut u8, mask: u8, on: bool) {
    *byte = if on { *byte | mask } else { *byte & !mask };
}

/// Rows padded to whole bytes, high bit leftmost, 1 for a driven dot.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Bitmap {
    width: usize,
    height: usize,
    bytes: Vec<u8>,
}

impl Bitmap {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, bytes: vec![0; width.div_ceil(8) * height] }
    }

    /// Makes a bitmap from its rows. Gives `None` if `bytes` has the wrong length for the size.
    pub fn from_bytes(width: usize, height: usize, bytes: &[u8]) -> Option<Self> {
        if width.div_ceil(8).checked_mul(height)? != bytes.len() {
            return None;
        }
        let mut bitmap = Self::new(width, height);
        // A stamp leaves the padding bits zero, so that equal pictures compare equal.
        bitmap.stamp(&Self { width, height, bytes: bytes.to_vec() }, bitmap.bounds(), true);
        Some(bitmap)
    }

    pub fn from_fn(width: usize, height: usize, dot: impl Fn(usize, usize) -> bool) -> Self {
        let mut bitmap = Self::new(width, height);
        for (x, y) in bitmap.bounds().points() {
            bitmap.set(x, y, dot(x, y));
        }
        bitmap
    }

    /// From rows of up to 64 dots, with bit `width - 1` leftmost.
    pub fn from_rows<T: Copy + Into<u64>>(width: usize, rows: &[T]) -> Self {
        let mut bitmap = Self::new(width, rows.len());
        for (y, &row) in rows.iter().enumerate() {
            bitmap.set_row(y, row.into());
        }
        bitmap
    }

    fn stride(&self) -> usize {
        self.width.div_ceil(8)
    }

    fn row(&self, y: usize) -> &[u8] {
        &self.bytes[y * self.stride()..][..self.stride()]
    }

    fn row_mut(&mut self, y: usize) -> &mut [u8] {
        let stride = self.stride();
        &mut self.bytes[y * stride..][..stride]
    }

    /// Sets a row of a picture that is up to 64 dots wide, with bit `width - 1` leftmost.
    pub fn set_row(&mut self, y: usize, bits: u64) {
        let bytes = bits.checked_shl(64 - self.width as u32).unwrap_or(0).to_be_bytes();
        for (byte, new) in self.row_mut(y).iter_mut().zip(bytes) {
            *byte = new;
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn bounds(&self) -> Rect {
        Rect { x: 0, y: 0, width: self.width, height: self.height }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn locate(&self, x: usize, y: usize) -> Option<(usize, u8)> {
        (x < self.width && y < self.height)
            .then(|| (y * self.width.div_ceil(8) + x / 8, 0x80 >> (x % 8)))
    }

    /// Dots outside the picture are off.
    pub fn get(&self, x: usize, y: usize) -> bool {
        self.locate(x, y).is_some_and(|(index, mask)| self.bytes[index] & mask != 0)
    }

    /// Dots outside the picture are ignored.
    pub fn set(&mut self, x: usize, y: usize, on: bool) {
        if let Some((index, mask)) = self.locate(x, y) {
            paint(&mut self.bytes[index], mask, on);
        }
    }

    /// Up to 64 dots from (`x`, `y`) rightward, the first in bit `width - 1`.
    pub fn row_bits(&self, x: usize, y: usize, width: usize) -> u64 {
        let row = if y < self.height { self.row(y) } else { &[] };
        let bytes = x / 8..(x + width).div_ceil(8);
        let beyond = bytes.end * 8 - (x + width);
        let bits = bytes.fold(0, |bits, at| bits << 8 | u128::from(*row.get(at).unwrap_or(&0)));
        (bits >> beyond & ((1 << width) - 1)) as u64
    }

    /// The columns of a square of 8x8 dots, each with its top in bit 0. `across` and `down` count
    /// such squares.
    pub fn column_bytes(&self, across: usize, down: usize) -> [u8; 8] {
        /// Multiplying by it copies a byte into all eight, each time one bit further along.
        const SPREAD: u64 = 0x8040_2010_0804_0201;
        const LOWEST_BITS: u64 = 0x0101_0101_0101_0101;

        let mut columns = 0;
        for (bit, y) in (down * 8..self.height).take(8).enumerate() {
            let row = u64::from(*self.row(y).get(across).unwrap_or(&0));
            columns |= (row.wrapping_mul(SPREAD) >> 7 & LOWEST_BITS) << bit;
        }
        columns.to_le_bytes()
    }

    /// The rows of `area` that are in the picture, and what it takes of each. `None` if nothing.
    fn clip(&self, area: Rect) -> Option<(Range<usize>, Run)> {
        let right = self.width.min(area.x + area.width);
        let rows = area.y..self.height.min(area.y + area.height);
        (area.x < right).then(|| (rows, Run::new(area.x, right)))
    }

    pub fn fill(&mut self, area: Rect, on: bool) {
        let Some((rows, run)) = self.clip(area) else { return };
        for y in rows {
            let row = self.row_mut(y);
            row[run.whole_bytes()].fill(if on { u8::MAX } else { 0 });
            for (at, mask) in run.ends {
                paint(&mut row[at], mask, on);
            }
        }
    }

    pub fn is_filled(&self, area: Rect) -> bool {
        let Some((rows, run)) = self.clip(area) else { return true };
        rows.map(|y| self.row(y)).all(|row| {
            run.ends.iter().all(|&(at, mask)| row[at] & mask == mask)
                && row[run.whole_bytes()].iter().all(|&byte| byte == u8::MAX)
        })
    }

    /// One row, with a dot for each column that has dots in all of `rows`.
    pub fn filled_columns(&self, rows: Range<usize>) -> Self {
        let mut filled = Self::new(self.width, 1);
        filled.fill(filled.bounds(), true);
        for y in rows.start..rows.end.min(self.height) {
            for (all, byte) in filled.bytes.iter_mut().zip(self.row(y)) {
                *all &= byte;
            }
        }
        filled
    }

    /// Extends each dot down to the bottom.
    pub fn fill_below_dots(&mut self) {
        let stride = self.stride();
        for at in stride..self.bytes.len() {
            self.bytes[at] |= self.bytes[at - stride];
        }
    }

    /// Sets to `on` each dot under a driven dot of `stencil`, as far as `area` reaches.
    pub fn stamp(&mut self, stencil: &Bitmap, area: Rect, on: bool) {
        let width = area.width.min(stencil.width);
        let height = area.height.min(stencil.height);
        let Some((rows, run)) = self.clip(Rect { width, height, ..area }) else { return };
        let [(first, _), (last, last_mask)] = run.ends;

        for y in rows {
            let source = stencil.row(y - area.y);
            let row = &mut self.row_mut(y)[first..=last];
            let mut recent = 0_u16;
            for (at, byte) in row.iter_mut().enumerate() {
                recent = recent << 8 | u16::from(*source.get(at).unwrap_or(&0));
                let mask = if first + at == last { last_mask } else { u8::MAX };
                paint(byte, (recent >> (area.x % 8)) as u8 & mask, on);
            }
        }
    }

    /// Resized by taking the nearest dot, which keeps a symmetric shape symmetric.
    pub fn resized(&self, width: usize, height: usize) -> Self {
        let nearest = |at: usize, from: usize, to: usize| (2 * at + 1) * from / (2 * to);
        let columns: Vec<usize> = (0..width).map(|x| nearest(x, self.width, width)).collect();
        let mut resized = Self::new(width, height);
        let stride = resized.stride();

        for y in 0..height {
            let source = nearest(y, self.height, height);
            if y > 0 && source == nearest(y - 1, self.height, height) {
                resized.bytes.copy_within((y - 1) * stride..y * stride, y * stride);
                continue;
            }
            for (x, &column) in columns.iter().enumerate() {
                resized.set(x, y, self.get(column, source));
            }
        }
        resized
    }

    /// The part within `area`, which may be up to 64 dots wide.
    pub fn cropped(&self, area: Rect) -> Self {
        let mut part = Self::new(area.width, area.height);
        for y in 0..area.height {
            part.set_row(y, self.row_bits(area.x, area.y + y, area.width));
        }
        part
    }

    pub fn turned_clockwise(&self) -> Self {
        Self::from_fn(self.height, self.width, |x, y| self.get(y, self.height - 1 - x))
    }

    pub fn upside_down(&self) -> Self {
        Self::from_fn(self.width, self.height, |x, y| {
            self.get(self.width - 1 - x, self.height - 1 - y)
        })
    }
}

impl fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bounds().points().try_for_each(|(x, y)| {
            write!(
                f,
                "{}{}",
                if x == 0 { "\n" } else { "" },
                if self.get(x, y) { '#' } else { '.' }
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_by_the_byte_equals_work_by_the_dot() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut noise = |density: u8| {
                let mut bitmap = Bitmap::new(rng.usize(1..40), rng.usize(1..5));
                for (x, y) in bitmap.bounds().points() {
                    bitmap.set(x, y, rng.u8(..) < density);
                }
                bitmap
            };

            let ground = noise(240);
            let stencil = noise(128);
            let [x, width] = [(); 2].map(|()| rng.usize(..42));
            let area = Rect { x, width, y: rng.usize(..3), height: rng.usize(..5) };
            let on = rng.bool();

            let painted = |is_hit: &dyn Fn(usize, usize) -> bool| {
                Bitmap::from_fn(ground.width, ground.height, |x, y| {
                    let is_inside = area.contains(Rect { x, y, width: 1, height: 1 });
                    if is_inside && is_hit(x - area.x, y - area.y) { on } else { ground.get(x, y) }
                })
            };

            let mut filled = ground.clone();
            let mut stamped = ground.clone();
            filled.fill(area, on);
            stamped.stamp(&stencil, area, on);
            assert_eq!(filled, painted(&|_, _| true));
            assert_eq!(stamped, painted(&|x, y| stencil.get(x, y)));
            if on {
                assert_eq!(ground.is_filled(area), filled == ground);
            }

            let bits =
                (x..x + width).fold(0, |bits, x| bits << 1 | u64::from(ground.get(x, area.y)));
            assert_eq!(ground.row_bits(x, area.y, width), bits);

            let column = (0..8).fold(0, |byte, y| byte | u8::from(ground.get(x, y)) << y);
            assert_eq!(ground.column_bytes(x / 8, 0)[x % 8], column);
        }
    }
}
