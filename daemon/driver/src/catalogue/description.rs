//! The facts about a controller that the configuration, `--example`, `--setup`, `--diagnose`
//! and the simulation need.

use super::{Family, Module};
use crate::signals::{Framing, Role, Strobing};

pub struct Description {
    /// Across and down, in characters or in dots.
    pub size: (usize, usize),
    pub surface: Surface,
    /// How many bits go over the bus for each dot.
    pub bits_per_dot: u32,
    pub light: Light,
    /// The chips that may drive its light, beside it on I2C.
    pub light_chips: &'static [LightChip],
    pub contrast: Contrast,
    /// The keys of a display's table that adjust it. [`Family::configure`] reads them.
    pub settings: &'static [&'static str],

    pub parallel: Option<Parallel>,
    pub i2c: Option<I2cWiring>,
    pub spi: Option<Serial>,
    pub has_reset_pin: bool,
    /// It stays busy after each byte, so that `wait-percent` has an effect.
    pub needs_waits: bool,

    /// What to try when it shows nothing: other modules that are sold in its place.
    pub lookalikes: Vec<&'static Module>,
    /// What to try next: each a line of configuration, with the settings that it gives.
    pub variations: Vec<(String, Family)>,
    /// Why nothing may show, though it gets its bytes.
    pub picture_suspect: &'static str,
    /// Why it may not get its bytes, beyond the faults that any wiring can have.
    pub wiring_suspect: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    /// Characters from one of several ROMs.
    Characters,
    /// Characters from a ROM that is like A00.
    A00Characters,
    /// Dots, over which the controller draws characters of its own.
    DotsWithText,
    Dots,
    /// Dots on a glass that is so small that the smallest font suits it.
    SmallDots,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Light {
    /// The light is a separate part, if there is one.
    Backlight,
    /// The dots glow, always at the same level.
    OwnFixed,
    /// The dots glow, and the controller dims them.
    OwnDimmable,
}

/// A chip that drives a red, green and blue light. Its address tells which it is.
#[derive(Debug, PartialEq, Eq)]
pub struct LightChip {
    pub address: u8,
    /// The boards that are known to have it.
    pub boards: &'static str,
    /// Registers with their values.
    pub set_up: &'static [[u8; 2]],
    pub colour_registers: [u8; 3],
    /// The value for the most light.
    pub full: u8,
    /// The write that puts new values in force.
    pub latch: Option<[u8; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contrast {
    /// A voltage on a pin sets it: from a potentiometer, or from PWM, which starts at `default`.
    OnPin {
        rises_with_voltage: bool,
        default: u8,
    },
    Fixed,
    /// The controller sets it. The level to start with is from 0 to 100.
    Software {
        default: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Required,
    /// It may be left out, but `--example` wires it.
    Recommended,
    Optional,
}

/// A control pin, by its key in the configuration.
#[derive(Clone, Copy, Debug)]
pub struct PinKey {
    pub key: &'static str,
    pub role: Role,
    pub need: Need,
}

pub const fn pin(key: &'static str, role: Role, need: Need) -> PinKey {
    PinKey { key, role, need }
}

#[derive(Clone, Copy)]
pub struct ParallelMode {
    /// The value of `mode`, where there are several.
    pub name: &'static str,
    pub strobing: Strobing,
    pub pins: &'static [PinKey],
}

#[derive(Clone, Copy)]
pub struct Parallel {
    /// The first is the usual one.
    pub modes: &'static [ParallelMode],
    /// The keys of the `gpio` table that it takes beside the pins and the common keys.
    pub settings: &'static [&'static str],
    /// How many data lines `--example` wires.
    pub example_width: usize,
    /// The lowest data pin of a 4-bit bus.
    pub first_of_four: u8,
    pub default_strobe_ns: u32,
    pub may_be_read: bool,
    /// Bytes that arrive wrongly do no harm, so `--diagnose` may try the lines in another order.
    pub survives_wrong_bytes: bool,
    /// Lines that `--example` writes before the pins.
    pub example_start: &'static str,
    /// What `--setup` says beside the pins of that example: hazards, and pins that are tied.
    pub notes: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum I2cWiring {
    Backpack,
    /// The controller itself is on I2C.
    Direct {
        /// The likeliest comes first.
        addresses: &'static [u8],
        /// The addresses as an error lists them.
        in_words: &'static str,
        /// The line that `--example` writes.
        example: &'static str,
        /// The lines that it adds to the display's table, where boards for I2C differ from the others.
        example_settings: &'static str,
    },
}

#[derive(Clone, Copy)]
pub struct Serial {
    /// The values of `mode`, where there are several. The first is the usual one.
    pub modes: &'static [(&'static str, Framing)],
    pub default_hertz: u32,
    pub max_hertz: u32,
    /// The pins as `--example` writes them.
    pub example: &'static str,
    /// What `--setup` says beside them: hazards, and pins that are tied.
    pub notes: &'static [&'static str],
}

impl I2cWiring {
    /// The addresses that a module can be set to. The likeliest come first.
    pub fn addresses(self) -> Vec<u8> {
        match self {
            Self::Backpack => (0x20..=0x27).rev().chain((0x38..=0x3f).rev()).collect(),
            Self::Direct { addresses, .. } => addresses.to_vec(),
        }
    }
}

impl Description {
    pub fn has_dots(&self) -> bool {
        match self.surface {
            Surface::Characters | Surface::A00Characters => false,
            Surface::DotsWithText | Surface::Dots | Surface::SmallDots => true,
        }
    }
}
