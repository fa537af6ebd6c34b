//! The modules: one row each.

use super::grey::{GreyChip, GreySettings};
use super::hd44780::{
    C204_EXECUTION, CharacterLayout, HD44780_EXECUTION, Mapping, SLOW_HD44780_BUS, SPLC780D_BUS,
};
use super::mirrors::Mirrors;
use super::oled::{ComPins, OledChip, OledSettings};
use super::paged::PagedGlass;
use super::sh1107::Sh1107Settings;
use super::st7565::{St7565Chip, St7565Settings};
use super::st7920::{ST7920_3V_BUS, ST7920_5V_BUS};
use super::timing::{BusTiming, Execution};
use super::uc1608::{UC1608_BUS, Uc1608Settings};
use super::ws0010::WS0010_EXECUTION;
use super::{Connector, Family, Module};

pub static MODULES: &[Module] = &[
    Module {
        controller: "SPLC780D",
        timing: SPLC780D_BUS,
        ..hd44780("AGM2004A-802", 20, 4, Mapping::Rows)
    },
    Module {
        controller: "ST7066U",
        volts: 3.3,
        family: Family::Hd44780(in_rows(20, 4, C204_EXECUTION)),
        ..hd44780("C204ALBFWSW6WT33XAA", 20, 4, Mapping::Rows)
    },
    Module {
        connector: Connector::ParallelOnly,
        ..st7920("AMG12832AR-B-Y6WFDY", 32, ST7920_5V_BUS)
    },
    Module {
        connector: Connector::ParallelOnly,
        negative: true,
        ..uc1608("AGG240064A04-DIW-R", UC1608_240X64)
    },
    uc1608("AGM240128W-601", UC1608_240X128),
    hd44780("hd44780-8x2", 8, 2, Mapping::Rows),
    hd44780("hd44780-16x1-split", 16, 1, Mapping::SplitRow),
    hd44780("hd44780-16x1-linear", 16, 1, Mapping::OneLine),
    hd44780("hd44780-16x2", 16, 2, Mapping::Rows).known_as("sold as 1602"),
    hd44780("hd44780-16x4", 16, 4, Mapping::Rows),
    hd44780("hd44780-20x2", 20, 2, Mapping::Rows),
    hd44780("hd44780-20x4", 20, 4, Mapping::Rows).known_as("sold as 2004"),
    hd44780("hd44780-24x2", 24, 2, Mapping::Rows),
    hd44780("hd44780-40x2", 40, 2, Mapping::Rows),
    hd44780("hd44780-40x4", 40, 4, Mapping::TwoChips),
    aip31068("aip31068-16x2", 16, 2).known_as("Grove, Waveshare or DFRobot").nicknamed(&[
        "grove 16x2",
        "grove 1602",
        "grove rgb",
        "waveshare 16x2",
        "waveshare 1602",
        "dfrobot rgb",
        "lcd1602 rgb",
        "dfr0464",
        "jhd1313",
        "jhd1802",
    ]),
    oled("ssd1306-128x64", ssd1306(128, 64, 0, ComPins::INTERLEAVED))
        .known_as("0.96-inch OLED")
        .nicknamed(&["ssd1315"]),
    oled("ssd1306-128x32", ssd1306(128, 32, 0, ComPins::SEQUENTIAL))
        .known_as("0.91-inch OLED")
        .nicknamed(&["ssd1315", "0.91"]),
    oled("sh1106-128x64", SH1106).known_as("1.3-inch OLED"),
    oled("ssd1309-128x64", SSD1309).known_as("1.54-inch or 2.42-inch OLED"),
    oled("ssd1306-96x16", ssd1306(96, 16, 0, ComPins::SEQUENTIAL)).known_as("0.69-inch OLED"),
    oled("ssd1306-64x48", ssd1306(64, 48, 32, ComPins::INTERLEAVED)).known_as("0.66-inch OLED"),
    oled("ssd1306-72x40", SSD1306_72X40).known_as("0.42-inch OLED"),
    sh1107("sh1107-128x128", SH1107_SQUARE).known_as("1.12-inch or 1.5-inch OLED"),
    sh1107("sh1107-128x64", SH1107_LANDSCAPE).known_as("FeatherWing or Pico 1.3-inch OLED"),
    oled("ssd1305-128x32", ssd1305(32, 4)).known_as("2.23-inch OLED").nicknamed(&["2.23"]),
    oled("ssd1305-128x64", ssd1305(64, 0)).known_as("Adafruit's 2.42-inch OLED"),
    grey("ssd1322-256x64", GreyChip::Ssd1322, 28)
        .known_as("2.8-inch to 5.5-inch grey OLED")
        .nicknamed(&["3.12"]),
    grey("ssd1327-128x128", GreyChip::Ssd1327, 0).known_as("1.5-inch grey OLED"),
    st7920("st7920-128x64", 64, ST7920_3V_BUS).known_as("sold as 12864"),
    st7565("uc1701-mini12864", MINI_12864).nicknamed(&["mini12864"]),
    Module {
        connector: Connector::Hat("dc = \"GPIO6\"\nrst = \"GPIO5\""),
        ..st7565("st7567-gfxhat", GFX_HAT).nicknamed(&["gfx"])
    },
    st7565("st7567-jlx12864", JLX12864).nicknamed(&["jlx"]),
    ws0010("ws0010-16x2", 16, 2),
    ws0010("ws0010-20x2", 20, 2),
    ws0010("ws0010-20x4", 20, 4),
];

const UC1608_240X128: Uc1608Settings = Uc1608Settings {
    height: 128,
    mux: 128,
    offset: 0,
    mirrors: Mirrors::Y,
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
const UC1608_240X64: Uc1608Settings = Uc1608Settings {
    height: 64,
    mux: 96,
    temperature_compensation: 3,
    bias: 0,
    gain: 0,
    contrast: 32,
    low_voltage: true,
    may_swap_gain: false,
    ..UC1608_240X128
};

const SSD1309: OledSettings =
    OledSettings { chip: OledChip::Ssd1309, ..ssd1306(128, 64, 0, ComPins::INTERLEAVED) };
const SH1106: OledSettings =
    OledSettings { chip: OledChip::Sh1106, ..ssd1306(128, 64, 2, ComPins::INTERLEAVED) };
const SSD1306_72X40: OledSettings =
    OledSettings { needs_internal_reference: true, ..ssd1306(72, 40, 28, ComPins::INTERLEAVED) };

const SH1107_SQUARE: Sh1107Settings =
    Sh1107Settings { is_landscape: false, offset: 0, mirrors: Mirrors::NONE };
const SH1107_LANDSCAPE: Sh1107Settings =
    Sh1107Settings { is_landscape: true, offset: 96, ..SH1107_SQUARE };

const MINI_12864: St7565Settings = St7565Settings {
    chip: St7565Chip::Uc1701,
    glass: PagedGlass { width: 128, height: 64, first_column: 0, mirrors: Mirrors::Y },
    bias_of_seven: false,
    gain: 3,
    contrast: 62,
};
const GFX_HAT: St7565Settings =
    St7565Settings { chip: St7565Chip::St7567, bias_of_seven: true, contrast: 92, ..MINI_12864 };
const JLX12864: St7565Settings = St7565Settings {
    glass: PagedGlass { first_column: 4, mirrors: Mirrors::X, ..GFX_HAT.glass },
    contrast: 16,
    ..GFX_HAT
};

const fn in_rows(columns: usize, rows: usize, execution: Execution) -> CharacterLayout {
    CharacterLayout { columns, rows, mapping: Mapping::Rows, execution }
}

/// A 3.3 V module with dark dots. Its timing matters only if it has a parallel bus.
const fn module(name: &'static str, controller: &'static str, family: Family) -> Module {
    Module {
        name,
        controller,
        volts: 3.3,
        timing: SLOW_HD44780_BUS,
        family,
        connector: Connector::AllWirings,
        negative: false,
        known_as: None,
        nicknames: &[],
    }
}

const fn hd44780(name: &'static str, columns: usize, rows: usize, mapping: Mapping) -> Module {
    let layout = CharacterLayout { columns, rows, mapping, execution: HD44780_EXECUTION };
    Module { volts: 5.0, ..module(name, "HD44780", Family::Hd44780(layout)) }
}

const fn ws0010(name: &'static str, columns: usize, rows: usize) -> Module {
    let family = Family::Ws0010(in_rows(columns, rows, WS0010_EXECUTION));
    Module { volts: 5.0, negative: true, ..module(name, "WS0010", family) }
        .nicknamed(&["weh", "rs0010"])
}

const fn aip31068(name: &'static str, columns: usize, rows: usize) -> Module {
    module(name, "AiP31068", Family::Aip31068(in_rows(columns, rows, HD44780_EXECUTION)))
}

const fn st7920(name: &'static str, height: usize, timing: BusTiming) -> Module {
    Module { volts: 5.0, timing, ..module(name, "ST7920", Family::St7920 { height }) }
}

const fn uc1608(name: &'static str, settings: Uc1608Settings) -> Module {
    Module { timing: UC1608_BUS, ..module(name, "UC1608", Family::Uc1608(settings)) }
}

const fn ssd1306(width: usize, height: usize, first_column: u8, com_pins: ComPins) -> OledSettings {
    OledSettings {
        chip: OledChip::Ssd1306,
        glass: PagedGlass { width, height, first_column, mirrors: Mirrors::BOTH },
        com_pins,
        needs_internal_reference: false,
    }
}

const fn ssd1305(height: usize, first_column: u8) -> OledSettings {
    OledSettings {
        chip: OledChip::Ssd1305,
        ..ssd1306(128, height, first_column, ComPins::INTERLEAVED)
    }
}

const fn oled(name: &'static str, settings: OledSettings) -> Module {
    let controller = match settings.chip {
        OledChip::Ssd1305 => "SSD1305",
        OledChip::Ssd1306 => "SSD1306",
        OledChip::Ssd1309 => "SSD1309",
        OledChip::Sh1106 => "SH1106",
    };
    Module { negative: true, ..module(name, controller, Family::Oled(settings)) }
}

const fn sh1107(name: &'static str, settings: Sh1107Settings) -> Module {
    Module { negative: true, ..module(name, "SH1107", Family::Sh1107(settings)) }
}

const fn grey(name: &'static str, chip: GreyChip, first_column: u8) -> Module {
    let controller = match chip {
        GreyChip::Ssd1322 => "SSD1322",
        GreyChip::Ssd1327 => "SSD1327",
    };
    let settings = GreySettings { chip, first_column, mirrors: Mirrors::NONE };
    Module { negative: true, ..module(name, controller, Family::Grey(settings)) }
}

const fn st7565(name: &'static str, settings: St7565Settings) -> Module {
    let controller = match settings.chip {
        St7565Chip::Uc1701 => "UC1701",
        St7565Chip::St7567 => "ST7567",
    };
    module(name, controller, Family::St7565(settings))
}
