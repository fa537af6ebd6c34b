//! A picture of one bit a dot.

use std::fmt;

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

    pub fn contains(self, other: Self) -> bool {
        other.x >= self.x
            && other.y >= self.y
            && other.x + other.width <= self.x + self.width
            && other.y + other.height <= self.y + self.height
    }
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

    /// `None` unless `bytes` has exactly the length that the size calls for.
    pub fn from_bytes(width: usize, height: usize, bytes: &[u8]) -> Option<Self> {
        let raw = Self { width, height, bytes: bytes.to_vec() };
        // Going dot by dot leaves the padding bits zero, so that equal pictures compare equal.
        (width.div_ceil(8).checked_mul(height)? == bytes.len())
            .then(|| Self::from_fn(width, height, |x, y| raw.get(x, y)))
    }

    pub fn from_fn(width: usize, height: usize, dot: impl Fn(usize, usize) -> bool) -> Self {
        let mut bitmap = Self::new(width, height);
        for (x, y) in bitmap.bounds().points() {
            bitmap.set(x, y, dot(x, y));
        }
        bitmap
    }

    /// From rows of up to 16 dots, with bit `width - 1` leftmost.
    pub fn from_rows<T: Copy + Into<u16>>(width: usize, rows: &[T]) -> Self {
        Self::from_fn(width, rows.len(), |x, y| rows[y].into() >> (width - 1 - x) & 1 == 1)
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
            self.bytes[index] =
                if on { self.bytes[index] | mask } else { self.bytes[index] & !mask };
        }
    }

    /// `width` dots from (`x`, `y`) rightward, the first in bit `width - 1`.
    pub fn row_bits(&self, x: usize, y: usize, width: usize) -> u16 {
        (x..x + width).fold(0, |bits, x| bits << 1 | u16::from(self.get(x, y)))
    }

    /// The bytes that `area` touches, each with the mask of its dots there.
    fn masks(&self, area: Rect) -> impl Iterator<Item = (usize, u8)> + use<> {
        let (stride, right) = (self.width.div_ceil(8), self.width.min(area.x + area.width));
        let mask = move |byte: usize| {
            let (skipped, taken) = (area.x.saturating_sub(byte * 8), (right - byte * 8).min(8));
            (0xff_u8 >> skipped) & !((0xff_u16 >> taken) as u8)
        };
        let rows = area.y..self.height.min(area.y + area.height);
        rows.flat_map(move |y| {
            (area.x / 8..right.div_ceil(8)).map(move |byte| (y * stride + byte, mask(byte)))
        })
    }

    pub fn fill(&mut self, area: Rect, on: bool) {
        for (index, mask) in self.masks(area) {
            self.bytes[index] =
                if on { self.bytes[index] | mask } else { self.bytes[index] & !mask };
        }
    }

    pub fn is_filled(&self, area: Rect) -> bool {
        self.masks(area).all(|(index, mask)| self.bytes[index] & mask == mask)
    }

    /// Sets to `on` each dot under a driven dot of `stencil`, as far as `area` reaches.
    pub fn stamp(&mut self, stencil: &Bitmap, area: Rect, on: bool) {
        let visible = Rect {
            width: stencil.width.min(area.width),
            height: stencil.height.min(area.height),
            x: 0,
            y: 0,
        };
        for (x, y) in visible.points().filter(|&(x, y)| stencil.get(x, y)) {
            self.set(area.x + x, area.y + y, on);
        }
    }

    /// Resized by taking the nearest dot, which keeps a symmetric shape symmetric.
    pub fn resized(&self, width: usize, height: usize) -> Self {
        Self::from_fn(width, height, |x, y| {
            self.get(
                (2 * x + 1) * self.width / (2 * width),
                (2 * y + 1) * self.height / (2 * height),
            )
        })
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
