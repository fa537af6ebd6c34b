//! The settings of the small OLEDs and of the ST7565 family that depend on the board.

pub const PAGED_WIDTH: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OledChip {
    Ssd1306,
    Ssd1309,
    Sh1106,
}

/// How the rows of an OLED hang on its controller's COM pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ComPins {
    pub interleaved: bool,
    pub halves_swapped: bool,
}

impl ComPins {
    pub const SEQUENTIAL: Self = Self { interleaved: false, halves_swapped: false };
    pub const INTERLEAVED: Self = Self { interleaved: true, halves_swapped: false };
    pub const NAMES: [(&str, Self); 4] = [
        ("interleaved", Self::INTERLEAVED),
        ("sequential", Self::SEQUENTIAL),
        ("interleaved-swapped", Self { halves_swapped: true, ..Self::INTERLEAVED }),
        ("sequential-swapped", Self { halves_swapped: true, ..Self::SEQUENTIAL }),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PagedChip {
    Oled(OledChip, ComPins),
    St7565 {
        /// The bias is 1/7, and not 1/9.
        bias_of_seven: bool,
        /// The coarse voltage, from 0 to 7.
        gain: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PagedSettings {
    pub chip: PagedChip,
    pub height: usize,
    /// The RAM column of the leftmost dot.
    pub first_column: u8,
    pub mirror_x: bool,
    pub mirror_y: bool,
    /// 0 to 100.
    pub contrast: u8,
}

pub(super) const SSD1306_128X64: PagedSettings = PagedSettings {
    chip: PagedChip::Oled(OledChip::Ssd1306, ComPins::INTERLEAVED),
    height: 64,
    first_column: 0,
    mirror_x: true,
    mirror_y: true,
    // Below what most drivers use, since an OLED wears with its brightness.
    contrast: 50,
};
pub(super) const SSD1306_128X32: PagedSettings = PagedSettings {
    chip: PagedChip::Oled(OledChip::Ssd1306, ComPins::SEQUENTIAL),
    height: 32,
    ..SSD1306_128X64
};
pub(super) const SSD1309: PagedSettings = PagedSettings {
    chip: PagedChip::Oled(OledChip::Ssd1309, ComPins::INTERLEAVED),
    ..SSD1306_128X64
};
pub(super) const SH1106: PagedSettings = PagedSettings {
    chip: PagedChip::Oled(OledChip::Sh1106, ComPins::INTERLEAVED),
    first_column: 2,
    ..SSD1306_128X64
};
pub(super) const MINI_12864: PagedSettings = PagedSettings {
    chip: PagedChip::St7565 { bias_of_seven: false, gain: 3 },
    height: 64,
    first_column: 0,
    mirror_x: false,
    mirror_y: true,
    contrast: 62,
};
pub(super) const GFX_HAT: PagedSettings = PagedSettings {
    chip: PagedChip::St7565 { bias_of_seven: true, gain: 3 },
    contrast: 92,
    ..MINI_12864
};
pub(super) const JLX12864: PagedSettings =
    PagedSettings { first_column: 4, mirror_x: true, mirror_y: false, contrast: 16, ..GFX_HAT };
