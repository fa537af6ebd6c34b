//! The modules that can be emulated.

use crate::glass::{CELL_HEIGHT, CELL_WIDTH};
use crate::rom::Rom;
use crate::time::{MICROSECOND, MILLISECOND, Nanos};
use crate::wires::Wires;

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
    /// Eight bits, with D/C on a pin and an active-low select.
    FourWire,
    I2c,
}

/// What a controller gives when it is read. Clones take writes well, and still differ here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answers {
    AsDocumented,
    /// HD44780 and ST7920: the status has the busy flag, and these bits for the address counter.
    NoCounter(u8),
    /// These bits of the status are inverted.
    StatusFlipped(u8),
    /// These bits of all that is read from RAM are inverted.
    RamFlipped(u8),
    /// UC1608: BZ stays set for this long after each write, though no byte is lost.
    BusyAfterWrites(Nanos),
}

impl Answers {
    /// What is read in place of the documented `byte`.
    pub(crate) fn distort(self, is_ram: bool, byte: u8) -> u8 {
        match (self, is_ram) {
            (Self::NoCounter(bits), false) => byte & 0x80 | bits & 0x7f,
            (Self::StatusFlipped(bits), false) | (Self::RamFlipped(bits), true) => byte ^ bits,
            _ => byte,
        }
    }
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
    /// After it gets power, it ignores everything until its reset pin has been pulsed.
    pub needs_reset: bool,
    /// SSD1327: the board's converter runs only while the chip's spare pin is high.
    pub converter_on_spare_pin: bool,
    pub answers: Answers,
    pub wires: Wires,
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
    Oled {
        part: OledPart,
        glass: OledGlass,
    },
    St7565 {
        is_turned: bool,
    },
    Sh1107 {
        is_landscape: bool,
    },
    Grey(GreyPart),
}

impl Kind {
    /// The dots across and down.
    pub fn size(self) -> (usize, usize) {
        match self {
            Self::Hd44780 { glass, .. } => (glass.columns * CELL_WIDTH, glass.rows * CELL_HEIGHT),
            Self::St7920 { height, .. } => (128, height),
            Self::Uc1608 { height, .. } => (240, height),
            Self::Oled { glass, .. } => (glass.width, glass.height),
            Self::St7565 { .. } | Self::Sh1107 { is_landscape: true } => (128, 64),
            Self::Sh1107 { is_landscape: false } | Self::Grey(GreyPart::Ssd1327) => (128, 128),
            Self::Grey(GreyPart::Ssd1322) => (256, 64),
        }
    }

    /// `None` for a chip with no reset pin.
    pub fn shortest_reset(self) -> Option<Nanos> {
        match self {
            Self::Hd44780 { .. } => None,
            Self::Uc1608 { .. } => Some(MICROSECOND),
            Self::Grey(_) => Some(100 * MICROSECOND),
            Self::St7920 { .. } | Self::Oled { .. } | Self::St7565 { .. } | Self::Sh1107 { .. } => {
                Some(10 * MICROSECOND)
            }
        }
    }

    fn usual_bus(self) -> Bus {
        match self {
            Self::Hd44780 { part: Part::Aip31068, .. } => Bus::I2c,
            Self::Hd44780 { .. } | Self::St7920 { .. } => Bus::Strobed,
            Self::Uc1608 { .. } => Bus::I8080 { four_bit: false },
            Self::Oled { .. } | Self::St7565 { .. } | Self::Sh1107 { .. } | Self::Grey(_) => {
                Bus::FourWire
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GreyPart {
    Ssd1322,
    Ssd1327,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OledPart {
    Ssd1305,
    Ssd1306,
    Ssd1309,
    Sh1106,
}

impl OledPart {
    pub fn columns(self) -> usize {
        match self {
            Self::Ssd1306 | Self::Ssd1309 => 128,
            Self::Ssd1305 | Self::Sh1106 => 132,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OledGlass {
    pub width: usize,
    /// The segment output of its leftmost column. The others follow in falling order.
    pub leftmost: usize,
    /// The board has no resistor on IREF, so it is dark until the chip's own reference is on.
    pub lacks_reference: bool,
    pub height: usize,
    /// The setting of the COM pins under which its rows are in order.
    pub com_pins: u8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CharacterGlass {
    pub columns: usize,
    pub rows: usize,
    /// A 16x1 whose right half is the second line.
    pub split: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Splc780d,
    St7066u,
    Ws0010,
    /// It is on I2C, and takes whole bytes whatever its function set says.
    Aip31068,
    Unknown,
}

pub(crate) struct Execution {
    pub power_on: Nanos,
    pub home: Nanos,
    pub instruction: Nanos,
    pub ram: Nanos,
    /// The status may not be read for this long after an instruction or a RAM access.
    pub status_pause: Nanos,
}

impl Part {
    pub fn execution(self) -> Execution {
        let (power_on_ms, home_us, instruction_us, ram_us) = match self {
            Self::Splc780d | Self::Unknown => (15, 1520, 37, 37),
            Self::Ws0010 => (500, 6200, 10, 10),
            Self::Aip31068 => (40, 1520, 37, 37),
            Self::St7066u => (40, 1530, 39, 43),
        };

        Execution {
            power_on: power_on_ms * MILLISECOND,
            home: home_us * MICROSECOND,
            instruction: instruction_us * MICROSECOND,
            ram: ram_us * MICROSECOND,
            // An unknown part may be an ST7066U.
            status_pause: if matches!(self, Self::Splc780d) { 0 } else { 80 * MICROSECOND },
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
        let oled = |part, width, height, leftmost, com_pins| {
            let lacks_reference = name == "ssd1306-72x40";
            Kind::Oled {
                part,
                glass: OledGlass { width, height, leftmost, com_pins, lacks_reference },
            }
        };

        let kind = match name {
            "ssd1306-128x64" => oled(OledPart::Ssd1306, 128, 64, 127, 0x12),
            "ssd1306-128x32" => oled(OledPart::Ssd1306, 128, 32, 127, 0x02),
            "ssd1306-96x16" => oled(OledPart::Ssd1306, 96, 16, 127, 0x02),
            "ssd1306-72x40" => oled(OledPart::Ssd1306, 72, 40, 99, 0x12),
            "ssd1306-64x48" => oled(OledPart::Ssd1306, 64, 48, 95, 0x12),
            "ssd1309-128x64" => oled(OledPart::Ssd1309, 128, 64, 127, 0x12),
            "sh1106-128x64" => oled(OledPart::Sh1106, 128, 64, 129, 0x12),
            "ssd1305-128x32" => oled(OledPart::Ssd1305, 128, 32, 127, 0x12),
            "ssd1305-128x64" => oled(OledPart::Ssd1305, 128, 64, 131, 0x12),
            "sh1107-128x128" => Kind::Sh1107 { is_landscape: false },
            "sh1107-128x64" => Kind::Sh1107 { is_landscape: true },
            "ssd1322-256x64" => Kind::Grey(GreyPart::Ssd1322),
            "ssd1327-128x128" => Kind::Grey(GreyPart::Ssd1327),
            "aip31068-16x2" => characters(16, 2, false, Part::Aip31068),
            "uc1701-mini12864" | "st7567-gfxhat" => Kind::St7565 { is_turned: false },
            "st7567-jlx12864" => Kind::St7565 { is_turned: true },
            "ws0010-16x2" => characters(16, 2, false, Part::Ws0010),
            "ws0010-20x2" => characters(20, 2, false, Part::Ws0010),
            "ws0010-20x4" => characters(20, 4, false, Part::Ws0010),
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
            bus: kind.usual_bus(),
            rom: Rom::A00,
            oscillator_percent: 100,
            seed: 0,
            toggles_in_8_bit: false,
            dummy_read: true,
            reads_on_high: true,
            high_nibble_first: true,
            busy_until_polled: false,
            needs_reset: false,
            converter_on_spare_pin: false,
            answers: Answers::AsDocumented,
            wires: Wires::default(),
        })
    }

    /// Moves the glass of an SSD1305 or the like, so that it starts at this column of RAM.
    pub fn start_glass_at(&mut self, column: usize) {
        if let Kind::Oled { part, glass } = &mut self.kind {
            glass.leftmost = part.columns() - 1 - column.min(part.columns() - glass.width);
        }
    }

    /// How long something that nominally takes `nominal` takes on this oscillator.
    pub(crate) fn scaled(&self, nominal: Nanos) -> Nanos {
        nominal * 100 / self.oscillator_percent.max(1)
    }
}
