//! The modules that can be emulated.

use crate::rom::Rom;
use crate::time::{MICROSECOND, MILLISECOND, Nanos};

/// How the mode pins of a module are strapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    /// RS, R/W and E. The width follows from the function set.
    Strobed,
    /// The ST7920 with PSB low.
    Serial,
    I8080 {
        four_bit: bool,
    },
    M6800 {
        four_bit: bool,
    },
    S8,
    S8uc,
    S9,
}

/// A module, how it is strapped, and how it behaves where its datasheet is silent.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) kind: Kind,
    pub bus: Bus,
    /// The mask of an HD44780-family controller.
    pub rom: Rom,
    /// Oscillator speed, as a percentage of the nominal one.
    pub oscillator_percent: u64,
    /// Seeds the noise that RAM powers up with.
    pub seed: u64,
    /// ST7920: the nibble toggle runs in 8-bit mode too.
    pub toggles_in_8_bit: bool,
    /// UC1608: the first RAM read after an address set is a dummy.
    pub dummy_read: bool,
    /// UC1608: in 6800 mode a high WR0 means read.
    pub reads_on_high: bool,
    /// UC1608: a 4-bit bus carries the high nibble first.
    pub high_nibble_first: bool,
    /// A write to RAM stays busy until it has been polled, for hosts too slow to see 37 µs.
    pub busy_until_polled: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Hd44780 {
        glass: CharacterGlass,
        part: Part,
    },
    St7920 {
        height: usize,
        low_voltage: bool,
    },
    /// Glass row `y` hangs on scan slot `top_slot - y`.
    Uc1608 {
        height: usize,
        top_slot: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CharacterGlass {
    pub columns: usize,
    pub rows: usize,
    /// A 16x1 whose right half is the second line.
    pub split: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Part {
    Splc780d,
    St7066u,
    Unknown,
}

pub(crate) struct Execution {
    pub power_on: Nanos,
    pub home: Nanos,
    pub instruction: Nanos,
    pub ram: Nanos,
}

impl Part {
    pub fn execution(self) -> Execution {
        let (power_on_ms, home_us, instruction_us, ram_us) = match self {
            Self::Splc780d | Self::Unknown => (15, 1520, 37, 37),
            Self::St7066u => (40, 1530, 39, 43),
        };
        Execution {
            power_on: power_on_ms * MILLISECOND,
            home: home_us * MICROSECOND,
            instruction: instruction_us * MICROSECOND,
            ram: ram_us * MICROSECOND,
        }
    }
}

impl Model {
    /// The module with this part number or generic name, on its usual bus.
    pub fn named(name: &str) -> Option<Self> {
        let characters = |columns, rows, split, part| Kind::Hd44780 {
            glass: CharacterGlass { columns, rows, split },
            part,
        };
        let kind = match name {
            "AGM2004A-802" => characters(20, 4, false, Part::Splc780d),
            "C204ALBFWSW6WT33XAA" => characters(20, 4, false, Part::St7066u),
            "hd44780-16x1-split" => characters(16, 1, true, Part::Unknown),
            "hd44780-16x1-linear" => characters(16, 1, false, Part::Unknown),
            "AMG12832AR-B-Y6WFDY" => Kind::St7920 { height: 32, low_voltage: false },
            "st7920-128x64" => Kind::St7920 { height: 64, low_voltage: true },
            "AGG240064A04-DIW-R" => Kind::Uc1608 { height: 64, top_slot: 95 },
            "AGM240128W-601" => Kind::Uc1608 { height: 128, top_slot: 127 },
            _ => {
                let (columns, rows) = name.strip_prefix("hd44780-")?.split_once('x')?;
                let columns = columns.parse().ok().filter(|n| (8..=40).contains(n))?;
                let rows = rows.parse().ok().filter(|n| [2, 4].contains(n))?;
                characters(columns, rows, false, Part::Unknown)
            }
        };
        Some(Self {
            kind,
            bus: match kind {
                Kind::Uc1608 { .. } => Bus::I8080 { four_bit: false },
                _ => Bus::Strobed,
            },
            rom: Rom::A00,
            oscillator_percent: 100,
            seed: 0,
            toggles_in_8_bit: false,
            dummy_read: true,
            reads_on_high: true,
            high_nibble_first: true,
            busy_until_polled: false,
        })
    }

    /// How long something that nominally takes `nominal` takes on this oscillator.
    pub(crate) fn scaled(&self, nominal: Nanos) -> Nanos {
        nominal * 100 / self.oscillator_percent.max(1)
    }
}
