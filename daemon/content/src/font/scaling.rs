//! Makes shapes larger.

use lcdbus_frame::Bitmap;

pub(super) fn enlarged(symbol: &Bitmap, width: usize, height: usize) -> Bitmap {
    if width == symbol.width() { symbol.clone() } else { doubled(symbol).resized(width, height) }
}

/// Each of the low 32 bits moved to twice its place.
fn spread(bits: u64) -> u64 {
    let masks = [
        0x0000_ffff_0000_ffff,
        0x00ff_00ff_00ff_00ff,
        0x0f0f_0f0f_0f0f_0f0f,
        0x3333_3333_3333_3333,
        0x5555_5555_5555_5555,
    ];
    std::iter::zip([16, 8, 4, 2, 1], masks)
        .fold(bits, |bits, (by, mask)| (bits | bits << by) & mask)
}

/// Twice the size, with the steps of diagonals filled in (the Scale2x rule).
pub(super) fn doubled(small: &Bitmap) -> Bitmap {
    let width = small.width();
    let height = small.height();
    if width > 32 {
        // A doubled row would not fit a word.
        return small.resized(2 * width, 2 * height);
    }

    let row = |y: usize| small.row_bits(0, y, width);
    let mut large = Bitmap::new(2 * width, 2 * height);

    for y in 0..height {
        let above = row(y.wrapping_sub(1));
        let own = row(y);
        let below = row(y + 1);
        let left = own >> 1;
        let right = own << 1 & !(1 << width);

        // A quarter of each dot follows its two neighbours where they agree and form a corner.
        let quarter = |beside: u64, near: u64, opposite: u64, far: u64| {
            let is_corner = !(beside ^ near) & (beside ^ far) & (near ^ opposite);
            spread(is_corner & beside | !is_corner & own)
        };

        for (half, (near, far)) in [(above, below), (below, above)].into_iter().enumerate() {
            let bits = quarter(left, near, right, far) << 1 | quarter(right, near, left, far);
            large.set_row(2 * y + half, bits);
        }
    }
    large
}
