//! The UC1608.

use lcdbus_files::{Result, Table};

use super::description::{
    Contrast, Description, Light, Need, Parallel, ParallelMode, PinKey, Serial, Surface, pin,
};
use super::mirrors::Mirrors;
use super::timing::BusTiming;
use crate::signals::{Framing, Role, Strobing};

pub const UC1608_WIDTH: usize = 240;
const RAM_ROWS: u8 = 128;

pub(super) const UC1608_BUS: BusTiming = BusTiming {
    cycle: 140,
    pulse: 65,
    idle: 65,
    address_setup: 10,
    data_setup: 30,
    hold: 50,
    read_valid: 50,
    status_pause: 0,
};

const CD: PinKey = pin("cd", Role::Rs, Need::Required);
const CS: PinKey = pin("cs", Role::Cs, Need::Recommended);
const RST: PinKey = pin("rst", Role::Rst, Need::Recommended);

const MODE_8080: ParallelMode = ParallelMode {
    name: "8080",
    strobing: Strobing::Separate,
    pins: &[
        CD,
        pin("wr0", Role::Rw, Need::Required),
        pin("wr1", Role::E, Need::Recommended),
        CS,
        RST,
    ],
};
const MODE_6800: ParallelMode = ParallelMode {
    name: "6800",
    strobing: Strobing::Enable { reads_on_high: true },
    pins: &[
        CD,
        pin("wr0", Role::Rw, Need::Recommended),
        pin("wr1", Role::E, Need::Required),
        CS,
        RST,
    ],
};

const CAPACITOR_NOTE: &str =
    "It needs capacitors: 4.7 µF between VB1- and VB1+, and between VB0- and VB0+; 0.1 µF from
    VBIAS to ground; 0.1 µF for 25 V from VLCD to ground.";
const VOLTAGE_NOTE: &str =
    "It does not stand 5 V. Wrong wires can raise its LCD voltage, so check them twice, and measure
    VLCD as wiring.md says.";

const PARALLEL: Parallel = Parallel {
    modes: &[MODE_8080, MODE_6800],
    settings: &["mode", "read-level", "nibble-order"],
    example_width: 8,
    first_of_four: 0,
    // It shares the board's 3.3 V, and its frames are fifty times as long as a character module's.
    default_strobe_ns: 0,
    may_be_read: true,
    // They could raise the LCD voltage.
    survives_wrong_bytes: false,
    example_start: "mode = \"8080\"  # BM1 high, BM0 low\n",
    notes: &[
        CAPACITOR_NOTE,
        VOLTAGE_NOTE,
        "Tie BM1 to 3.3 V and BM0 to ground. Leave no input open.",
    ],
};

const SERIAL: Serial = Serial {
    modes: &[("s8", Framing::S8), ("s8uc", Framing::S8uc), ("s9", Framing::S9)],
    default_hertz: 2_000_000,
    max_hertz: 7_000_000,
    example: r#"cd = "GPIO25"  # pin 22
cs = "GPIO22"  # pin 15
rst = "GPIO27"  # pin 13"#,
    notes: &[
        CAPACITOR_NOTE,
        VOLTAGE_NOTE,
        "Data is D3 and the clock is D0. Tie D7 to 3.3 V, and BM0, BM1, WR0, WR1 and the other D pins
    to ground. Put no other device on this SPI bus.",
    ],
};

/// The UC1608 settings that depend on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uc1608Settings {
    pub height: usize,
    /// The rows that are scanned: 96 or 128.
    pub mux: usize,
    /// The RAM page that holds the top row.
    pub offset: usize,
    pub mirrors: Mirrors,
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

pub(super) fn describe(settings: Uc1608Settings) -> Description {
    Description {
        size: (UC1608_WIDTH, settings.height),
        surface: Surface::Dots,
        bits_per_dot: 1,
        light: Light::Backlight,
        light_chips: &[],
        contrast: Contrast::Software { default: settings.contrast },
        settings: &[
            "contrast",
            "mux",
            "bias",
            "gain",
            "temperature-compensation",
            "mirrors",
            "offset",
            "allow-overvoltage",
        ],
        parallel: Some(PARALLEL),
        i2c: None,
        spi: Some(SERIAL),
        has_reset_pin: true,
        needs_waits: false,
        lookalikes: Vec::new(),
        variations: Vec::new(),
        picture_suspect: "a capacitor is missing, or the contrast is too low",
        wiring_suspect: None,
    }
}

fn check_voltage(display: &Table, settings: Uc1608Settings) -> Result {
    let Uc1608Settings { bias, gain, temperature_compensation: compensation, .. } = settings;
    let (key, values) = if settings.may_pass_voltage_limit(gain) {
        ("gain", format!("bias {bias} with gain {gain}"))
    } else if settings.may_swap_gain && settings.may_pass_voltage_limit(compensation) {
        let swapped = "which some of these modules take as their gain,";
        (
            "temperature-compensation",
            format!("bias {bias} with compensation {compensation}, {swapped}"),
        )
    } else {
        return Ok(());
    };

    let item = display.get(key).or(display.get("bias")).unwrap_or(&display.item);
    Err(item.error(format!(
        "{values} could pass the voltage that this LCD stands; lower them, or measure VLCD and set allow-overvoltage = true"
    )))
}

pub(super) fn configure(default: Uc1608Settings, display: &Table) -> Result<Uc1608Settings> {
    let spare_pages = (RAM_ROWS - default.height as u8) / 8;
    let compensation = display.byte("temperature-compensation", 3)?;
    let settings = Uc1608Settings {
        mux: display.choice("mux", &[("96", 96), ("128", 128)])?.unwrap_or(default.mux),
        offset: display.byte("offset", spare_pages)?.map_or(default.offset, usize::from),
        bias: display.byte("bias", 3)?.unwrap_or(default.bias),
        gain: display.byte("gain", 3)?.unwrap_or(default.gain),
        temperature_compensation: compensation.unwrap_or(default.temperature_compensation),
        mirrors: default.mirrors.configure(display)?,
        ..default
    };

    if display.flag("allow-overvoltage")? != Some(true) {
        check_voltage(display, settings)?;
    }
    Ok(settings)
}
