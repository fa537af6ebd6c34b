//! How a panel is connected to the board.

pub use crate::signals::{Framing, Role, Strobing};

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use crate::catalogue::{Contrast, Light, LightChip, Module};

/// Everything that the writer thread needs to know about one panel.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    /// The catalogue's row, with the configuration's changes.
    pub module: Module,
    pub wiring: Wiring,
    pub backlight: Option<Backlight>,
    /// The channel that makes the contrast voltage. It is driven as a backlight's is.
    pub contrast_pwm: Option<Backlight>,
    pub wait_percent: u32,
    /// How often an idle display is checked. `None` turns that off.
    pub refresh: Option<Duration>,
}

impl Panel {
    pub fn has_backlight(&self) -> bool {
        self.backlight.is_some() || self.has_own_light()
    }

    /// Whether the light has levels between off and on.
    pub fn can_dim(&self) -> bool {
        !matches!(self.backlight, None | Some(Backlight::Line { .. }))
            || self.module.describe().light == Light::OwnDimmable
    }

    /// Whether the light is part of the panel or its backpack, and so takes no wiring.
    pub fn has_own_light(&self) -> bool {
        match self.module.describe().light {
            Light::Backlight => matches!(self.wiring, Wiring::I2c(I2c { pinout: Some(_), .. })),
            Light::OwnFixed => false,
            Light::OwnDimmable => true,
        }
    }

    pub fn has_potentiometer(&self) -> bool {
        matches!(self.module.describe().contrast, Contrast::OnPin { .. })
            && self.contrast_pwm.is_none()
    }

    /// A cautious estimate of what the wiring can carry, in bytes of eight dots.
    pub fn bytes_per_second(&self) -> u32 {
        const STANDARD_I2C_HERTZ: u32 = 100_000;
        let description = self.module.describe();
        let on_bus = match &self.wiring {
            _ if description.needs_waits => 10_000,
            Wiring::Gpio(_) => 100_000,
            Wiring::I2c(i2c) => i2c.hertz.unwrap_or(STANDARD_I2C_HERTZ) / 9,
            Wiring::Spi(spi) => spi.hertz / 9,
        };
        on_bus / description.bits_per_dot
    }

    /// The default of `refresh-seconds`. Other devices share an I2C bus, so there a refresh must
    /// take under a twentieth of the time, with its addresses.
    pub fn usual_refresh_seconds(&self) -> u32 {
        const SHORTEST: u32 = 5;
        const FRAME_TIMES: u32 = 32;
        if !matches!(self.wiring, Wiring::I2c(_)) {
            return SHORTEST;
        }

        let (width, height) = self.module.describe().size;
        let frame_bytes = (width * height / 8) as u32;
        (FRAME_TIMES * frame_bytes).div_ceil(self.bytes_per_second()).max(SHORTEST)
    }

    /// Every GPIO line that it takes.
    pub fn pins(&self) -> Vec<&Pin> {
        let mut pins: Vec<&Pin> = match &self.wiring {
            Wiring::Gpio(gpio) => gpio.control.iter().chain(&gpio.data).collect(),
            Wiring::I2c(i2c) => i2c.control.iter().collect(),
            Wiring::Spi(spi) => spi.control.iter().collect(),
        };
        if let Some(Backlight::Line { pin, .. }) = &self.backlight {
            pins.push(pin);
        }
        pins
    }

    pub fn has_reset_line(&self) -> bool {
        self.pins().iter().any(|pin| pin.role == Role::Rst)
    }

    /// Whether the controller is read, and so should answer.
    pub fn can_read(&self) -> bool {
        matches!(&self.wiring, Wiring::Gpio(gpio) if gpio.can_read())
    }

    /// Whether reading is wired but not safe.
    pub fn must_not_read(&self) -> bool {
        matches!(&self.wiring, Wiring::Gpio(gpio) if gpio.has_read_line() && gpio.reads == Reads::Unsafe)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Wiring {
    Gpio(Gpio),
    I2c(I2c),
    Spi(Spi),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Line {
    Offset(u32),
    Name(String),
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(offset) => write!(f, "{offset}"),
            Self::Name(name) => write!(f, "{name:?}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin {
    pub role: Role,
    /// Its key in the configuration, such as `gpio.rs`.
    pub key: String,
    /// A label or a path.
    pub chip: Option<String>,
    pub line: Line,
}

impl Pin {
    /// Its bit, if it is a button of Adafruit's plate.
    pub fn plate_button(&self) -> Option<u32> {
        match self.line {
            Line::Offset(bit) if self.role == Role::PlateButton => Some(bit),
            _ => None,
        }
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {} ({})", self.line, self.key)
    }
}

/// The bit that `role` has in a request for `pins`, or 0 where it is not wired.
pub fn mask(pins: &[Pin], role: Role) -> u8 {
    pins.iter().position(|pin| pin.role == role).map_or(0, |index| 1 << index)
}

/// Whether a read line may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reads {
    Allowed,
    /// A read would put too high a voltage on the board's pins.
    Unsafe,
    /// The configuration says not to.
    Forbidden,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gpio {
    pub control: Vec<Pin>,
    /// Four or eight, lowest bit first.
    pub data: Vec<Pin>,
    pub strobing: Strobing,
    pub reads: Reads,
    /// The time that any line may take to settle, in nanoseconds.
    pub settling: u64,
    pub high_nibble_first: bool,
}

impl Gpio {
    pub fn can_read(&self) -> bool {
        self.reads == Reads::Allowed && self.has_read_line()
    }

    pub fn has_read_line(&self) -> bool {
        mask(&self.control, if self.strobing == Strobing::Separate { Role::E } else { Role::Rw })
            != 0
    }
}

/// The ways in which I2C backpacks are wired. Adafruit's have an MCP23008 or MCP23017, and the
/// others a PCF8574.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pinout {
    Common,
    Lcm1602,
    Mjkdz,
    Lcdxio,
    Adafruit,
    AdafruitPlate,
}

impl Pinout {
    pub const NAMES: [(&str, Self); 6] = [
        ("common", Self::Common),
        ("lcm1602", Self::Lcm1602),
        ("mjkdz", Self::Mjkdz),
        ("lcdxio", Self::Lcdxio),
        ("adafruit", Self::Adafruit),
        ("adafruit-plate", Self::AdafruitPlate),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, pinout)| *pinout == self).map_or("", |(name, _)| name)
    }
}

/// By their bits of port A.
pub const PLATE_BUTTONS: [&str; 5] = ["select", "right", "down", "up", "left"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct I2c {
    pub device: PathBuf,
    pub address: u8,
    /// How the backpack is wired, or `None` for a controller that is itself on I2C.
    pub pinout: Option<Pinout>,
    /// Which of red, green and blue make up the light of the plate, or of a light chip.
    pub colour: [bool; 3],
    /// A reset line, if there is one.
    pub control: Vec<Pin>,
    /// The speed that the kernel runs the bus at, if the configuration gives it.
    pub hertz: Option<u32>,
}

/// What drives the module's chip select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Select {
    Controller,
    Gpio,
    Tied,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spi {
    pub device: PathBuf,
    pub hertz: u32,
    pub framing: Framing,
    pub select: Select,
    pub control: Vec<Pin>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Backlight {
    Line {
        pin: Pin,
        active_low: bool,
    },
    Pwm {
        chip: String,
        channel: u32,
        hertz: u32,
        active_low: bool,
    },
    /// A name under `/sys/class/backlight` or `/sys/class/leds`.
    Device(String),
    Chip {
        chip: &'static LightChip,
        /// The module's bus, with the chip's address.
        i2c: I2c,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    PullUp,
    PullDown,
    None,
}
