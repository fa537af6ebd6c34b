/// A picture of one bit a dot.
///
/// ```
/// let border = lcdbus::Image::from_fn(10, 3, |x, y| x % 9 == 0 || y % 2 == 0);
/// assert_eq!(border.bits(), [0xff, 0xc0, 0x80, 0x40, 0xff, 0xc0]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    width: u32,
    height: u32,
    bits: Vec<u8>,
}

impl Image {
    /// An image with no dot driven.
    pub fn new(width: u16, height: u16) -> Self {
        Self {
            width: width.into(),
            height: height.into(),
            bits: vec![0; usize::from(width).div_ceil(8) * usize::from(height)],
        }
    }

    /// An image whose dot (x, y) is driven where `is_driven` says so.
    pub fn from_fn(width: u16, height: u16, mut is_driven: impl FnMut(u32, u32) -> bool) -> Self {
        let mut image = Self::new(width, height);
        for y in 0..image.height {
            for x in 0..image.width {
                image.set(x, y, is_driven(x, y));
            }
        }
        image
    }

    /// An image from rows padded to whole bytes, high bit leftmost, as in a PBM file.
    /// `None` unless `bits` has just the length that this takes.
    pub fn from_bits(width: u32, height: u32, bits: Vec<u8>) -> Option<Self> {
        (u64::from(width.div_ceil(8)) * u64::from(height) == bits.len() as u64).then_some(Self {
            width,
            height,
            bits,
        })
    }

    /// Dots across.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Dots down.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The rows, as [`Image::from_bits`] takes them.
    pub fn bits(&self) -> &[u8] {
        &self.bits
    }

    fn locate(&self, x: u32, y: u32) -> Option<(usize, u8)> {
        (x < self.width && y < self.height).then(|| {
            (y as usize * self.width.div_ceil(8) as usize + x as usize / 8, 0x80 >> (x % 8))
        })
    }

    /// Whether a dot is driven. None outside the image is.
    pub fn get(&self, x: u32, y: u32) -> bool {
        self.locate(x, y).is_some_and(|(index, mask)| self.bits[index] & mask != 0)
    }

    /// Sets a dot, unless it is outside the image.
    pub fn set(&mut self, x: u32, y: u32, driven: bool) {
        if let Some((index, mask)) = self.locate(x, y) {
            self.bits[index] &= !mask;
            self.bits[index] |= if driven { mask } else { 0 };
        }
    }
}
