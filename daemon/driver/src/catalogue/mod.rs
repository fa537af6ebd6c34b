//! The modules that lcdbusd knows: one row each.

mod paged;

pub use paged::{ComPins, OledChip, PAGED_WIDTH, PagedChip, PagedSettings};

use std::time::Duration;

/// Bus times in nanoseconds: minima, apart from `read_valid`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusTiming {
    pub cycle: u64,
    pub pulse: u64,
    pub idle: u64,
    /// RS, R/W and chip select before the strobe begins.
    pub address_setup: u64,
    /// Data before the strobe ends.
    pub data_setup: u64,
    /// Every line after the strobe ends, and the time for the controller to let go of the bus.
    pub hold: u64,
    pub read_valid: u64,
    /// From an instruction or a RAM access to the next read of the status.
    pub status_pause: u64,
}

impl BusTiming {
    /// The times to keep at the board, if any line may reach the module up to `settling` late.
    pub fn with_settling(self, settling: u64) -> Self {
        if settling == 0 {
            return self;
        }
        Self {
            cycle: self.cycle + settling,
            pulse: self.pulse + settling,
            // Where a sheet gives no gap, its cycle leaves one beside the shortest pulse.
            idle: self.idle.max(self.cycle - self.pulse) + settling,
            address_setup: self.address_setup + settling,
            data_setup: self.data_setup + settling,
            hold: self.hold + settling,
            // The strobe has to get there, and the answer back.
            read_valid: self.read_valid + 2 * settling,
            status_pause: self.status_pause + settling,
        }
    }
}

const SPLC780D_BUS: BusTiming = BusTiming {
    cycle: 400,
    pulse: 150,
    idle: 0,
    address_setup: 30,
    data_setup: 40,
    hold: 10,
    read_valid: 100,
    status_pause: 0,
};
/// The slowest figures of any source for the HD44780 family at 3.3 V. The pause is the
/// ST7066U's, which any generic module may have.
const SLOW_HD44780_BUS: BusTiming = BusTiming {
    cycle: 1200,
    pulse: 480,
    idle: 0,
    address_setup: 100,
    data_setup: 195,
    hold: 20,
    read_valid: 360,
    status_pause: 80_000,
};
const ST7920_5V_BUS: BusTiming = BusTiming {
    cycle: 1200,
    pulse: 140,
    idle: 0,
    address_setup: 10,
    data_setup: 40,
    hold: 20,
    read_valid: 100,
    status_pause: 0,
};
const ST7920_3V_BUS: BusTiming =
    BusTiming { cycle: 1800, pulse: 320, read_valid: 260, ..ST7920_5V_BUS };
const UC1608_BUS: BusTiming = BusTiming {
    cycle: 140,
    pulse: 65,
    idle: 65,
    address_setup: 10,
    data_setup: 30,
    hold: 50,
    read_valid: 50,
    status_pause: 0,
};

/// How long a controller stays busy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wait {
    /// With the oscillator at its nominal speed: when to ask first.
    pub nominal: Duration,
    /// Over the whole temperature range: how long to wait without asking.
    pub worst: Duration,
}

impl Wait {
    pub const fn micros(nominal: u64, worst: u64) -> Self {
        Self { nominal: Duration::from_micros(nominal), worst: Duration::from_micros(worst) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Execution {
    pub instruction: Wait,
    pub ram: Wait,
    pub clear: Wait,
}

const HD44780_EXECUTION: Execution = Execution {
    instruction: Wait::micros(37, 100),
    ram: Wait::micros(37, 100),
    clear: Wait::micros(1520, 4100),
};
const C204_EXECUTION: Execution = Execution {
    instruction: Wait::micros(39, 100),
    ram: Wait::micros(43, 100),
    clear: Wait::micros(1530, 4100),
};
/// Its sheet gives only the nominal time of Clear, so the worst allows for half the clock.
const WS0010_EXECUTION: Execution =
    Execution { clear: Wait::micros(6200, 12_500), ..HD44780_EXECUTION };
pub const ST7920_EXECUTION: Execution = Execution {
    instruction: Wait::micros(72, 85),
    ram: Wait::micros(72, 85),
    clear: Wait::micros(10_000, 10_000),
};

/// How the cells of a character module hang on its controller's lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mapping {
    /// Rows 0 and 1 start the two lines; rows 2 and 3 continue them.
    Rows,
    OneLine,
    /// One row, whose right half is the second line.
    SplitRow,
    /// Rows 2 and 3 are on a second controller.
    TwoChips,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CharacterLayout {
    pub columns: usize,
    pub rows: usize,
    pub mapping: Mapping,
    pub execution: Execution,
    /// Its controller is a WS0010, which wakes up in a way of its own.
    pub is_oled: bool,
}

/// The UC1608 settings that depend on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uc1608Settings {
    pub height: usize,
    /// The rows that are scanned: 96 or 128.
    pub mux: usize,
    /// The RAM page that holds the top row.
    pub offset: usize,
    pub mirror_x: bool,
    pub mirror_y: bool,
    pub temperature_compensation: u8,
    pub bias: u8,
    pub gain: u8,
    /// 0 to 100.
    pub contrast: u8,
    /// Whether the glass is made for 12 V, and not for 15.5 V.
    pub low_voltage: bool,
    /// Whether the sheet knows of chips that take the gain where others take the compensation.
    pub may_swap_gain: bool,
}

impl Uc1608Settings {
    /// No source gives the chip's voltage constants, so this errs on the side of caution.
    pub fn may_pass_voltage_limit(&self, gain: u8) -> bool {
        gain == 3
            || (self.bias == 3 && gain == 2)
            || (self.low_voltage && (self.bias > 0 || gain > 1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Hd44780(CharacterLayout),
    St7920 {
        height: usize,
    },
    Uc1608(Uc1608Settings),
    /// The small OLEDs and the ST7565 family, whose RAM is in pages of eight rows.
    Paged(PagedSettings),
}

impl Family {
    /// Whether the dots make their own light, so that the controller is the backlight too.
    pub fn is_dot_oled(self) -> bool {
        matches!(self, Self::Paged(PagedSettings { chip: PagedChip::Oled(..), .. }))
    }

    pub fn is_character_oled(self) -> bool {
        matches!(self, Self::Hd44780(layout) if layout.is_oled)
    }

    pub fn is_oled(self) -> bool {
        self.is_dot_oled() || self.is_character_oled()
    }

    /// In characters or in dots.
    pub fn size(self) -> (usize, usize) {
        match self {
            Self::Hd44780(layout) => (layout.columns, layout.rows),
            Self::St7920 { height } => (ST7920_WIDTH, height),
            Self::Uc1608(settings) => (UC1608_WIDTH, settings.height),
            Self::Paged(settings) => (PAGED_WIDTH, settings.height),
        }
    }
}

pub const ST7920_WIDTH: usize = 128;
pub const UC1608_WIDTH: usize = 240;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Module {
    pub name: &'static str,
    pub controller: &'static str,
    pub volts: f64,
    pub timing: BusTiming,
    pub family: Family,
    /// Whether a driven dot is light.
    pub negative: bool,
}

const fn generic(name: &'static str, columns: usize, rows: usize, mapping: Mapping) -> Module {
    Module {
        name,
        controller: "HD44780",
        volts: 5.0,
        timing: SLOW_HD44780_BUS,
        family: Family::Hd44780(CharacterLayout {
            columns,
            rows,
            mapping,
            execution: HD44780_EXECUTION,
            is_oled: false,
        }),
        negative: false,
    }
}

const fn ws0010(name: &'static str, columns: usize, rows: usize) -> Module {
    let (mapping, execution) = (Mapping::Rows, WS0010_EXECUTION);
    Module {
        controller: "WS0010",
        family: Family::Hd44780(CharacterLayout {
            columns,
            rows,
            mapping,
            execution,
            is_oled: true,
        }),
        negative: true,
        ..generic(name, columns, rows, mapping)
    }
}

const fn paged(name: &'static str, controller: &'static str, settings: PagedSettings) -> Module {
    Module {
        name,
        controller,
        volts: 3.3,
        // They have only serial wirings, which do not use it.
        timing: UC1608_BUS,
        family: Family::Paged(settings),
        negative: matches!(settings.chip, PagedChip::Oled(..)),
    }
}

const fn st7920(name: &'static str, height: usize, timing: BusTiming) -> Module {
    Module {
        name,
        controller: "ST7920",
        volts: 5.0,
        timing,
        family: Family::St7920 { height },
        negative: false,
    }
}

const fn uc1608(name: &'static str, negative: bool, settings: Uc1608Settings) -> Module {
    Module {
        name,
        controller: "UC1608",
        volts: 3.3,
        timing: UC1608_BUS,
        family: Family::Uc1608(settings),
        negative,
    }
}

const SETTINGS_240X128: Uc1608Settings = Uc1608Settings {
    height: 128,
    mux: 128,
    offset: 0,
    mirror_x: false,
    mirror_y: true,
    // The sheet wants more voltage when hot. The chip can only give less, or the same.
    temperature_compensation: 0,
    bias: 2,
    gain: 1,
    contrast: 79,
    low_voltage: false,
    may_swap_gain: true,
};

/// Unconfirmed: the module's sheet gives a duty and bias that the chip does not have, so
/// these are the settings of the ERC24064-1, which has the same size and controller.
const SETTINGS_240X64: Uc1608Settings = Uc1608Settings {
    height: 64,
    mux: 96,
    temperature_compensation: 3,
    bias: 0,
    gain: 0,
    contrast: 32,
    low_voltage: true,
    may_swap_gain: false,
    ..SETTINGS_240X128
};

pub static MODULES: &[Module] = &[
    Module {
        controller: "SPLC780D",
        timing: SPLC780D_BUS,
        ..generic("AGM2004A-802", 20, 4, Mapping::Rows)
    },
    Module {
        controller: "ST7066U",
        volts: 3.3,
        family: Family::Hd44780(CharacterLayout {
            columns: 20,
            rows: 4,
            mapping: Mapping::Rows,
            execution: C204_EXECUTION,
            is_oled: false,
        }),
        ..generic("C204ALBFWSW6WT33XAA", 20, 4, Mapping::Rows)
    },
    st7920("AMG12832AR-B-Y6WFDY", 32, ST7920_5V_BUS),
    uc1608("AGG240064A04-DIW-R", true, SETTINGS_240X64),
    uc1608("AGM240128W-601", false, SETTINGS_240X128),
    generic("hd44780-8x2", 8, 2, Mapping::Rows),
    generic("hd44780-16x1-split", 16, 1, Mapping::SplitRow),
    generic("hd44780-16x1-linear", 16, 1, Mapping::OneLine),
    generic("hd44780-16x2", 16, 2, Mapping::Rows),
    generic("hd44780-16x4", 16, 4, Mapping::Rows),
    generic("hd44780-20x2", 20, 2, Mapping::Rows),
    generic("hd44780-20x4", 20, 4, Mapping::Rows),
    generic("hd44780-24x2", 24, 2, Mapping::Rows),
    generic("hd44780-40x2", 40, 2, Mapping::Rows),
    generic("hd44780-40x4", 40, 4, Mapping::TwoChips),
    st7920("st7920-128x64", 64, ST7920_3V_BUS),
    paged("ssd1306-128x64", "SSD1306", paged::SSD1306_128X64),
    paged("ssd1306-128x32", "SSD1306", paged::SSD1306_128X32),
    paged("ssd1309-128x64", "SSD1309", paged::SSD1309),
    paged("sh1106-128x64", "SH1106", paged::SH1106),
    paged("uc1701-mini12864", "UC1701", paged::MINI_12864),
    paged("st7567-gfxhat", "ST7567", paged::GFX_HAT),
    paged("st7567-jlx12864", "ST7567", paged::JLX12864),
    ws0010("ws0010-16x2", 16, 2),
    ws0010("ws0010-20x2", 20, 2),
    ws0010("ws0010-20x4", 20, 4),
];

/// Finds a module in any letter case. A plain `hd44780-16x1` is the usual, split, kind.
pub fn find(name: &str) -> Option<&'static Module> {
    let name = name.trim().replace('×', "x");
    let name = if name.eq_ignore_ascii_case("hd44780-16x1") { "hd44780-16x1-split" } else { &name };
    MODULES.iter().find(|module| module.name.eq_ignore_ascii_case(name))
}
