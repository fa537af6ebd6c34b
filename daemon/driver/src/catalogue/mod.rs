//! The modules that lcdbusd knows, and the facts about their controllers.
//!
//! `modules` has a row for each module. Each controller has a file that describes it and reads its
//! settings.

mod aip31068;
mod description;
mod grey;
mod hd44780;
mod mirrors;
mod modules;
mod oled;
mod paged;
mod sh1107;
mod st7565;
mod st7920;
mod timing;
mod uc1608;
mod ws0010;

pub use aip31068::AIP31068_ADDRESS;
pub use description::{
    Contrast, Description, I2cWiring, Light, LightChip, Need, Parallel, ParallelMode, PinKey,
    Serial, Surface, pin,
};
pub use grey::{GreyChip, GreySettings};
pub use hd44780::{CharacterLayout, Mapping};
pub use mirrors::Mirrors;
pub use modules::MODULES;
pub use oled::{OledChip, OledSettings};
pub use paged::PagedGlass;
pub use sh1107::{SH1107_COMMONS, Sh1107Settings};
pub use st7565::St7565Settings;
pub use st7920::{ST7920_EXECUTION, ST7920_WIDTH};
pub use timing::{BusTiming, Execution, Wait};
pub use uc1608::{UC1608_WIDTH, Uc1608Settings};

use lcdbus_files::{Result, Table};

/// A kind of controller, with the settings that depend on the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Hd44780(CharacterLayout),
    Ws0010(CharacterLayout),
    Aip31068(CharacterLayout),
    St7920 { height: usize },
    Uc1608(Uc1608Settings),
    Oled(OledSettings),
    Sh1107(Sh1107Settings),
    Grey(GreySettings),
    St7565(St7565Settings),
}

impl Family {
    pub fn describe(self) -> Description {
        match self {
            Self::Hd44780(layout) => hd44780::describe(layout),
            Self::Ws0010(layout) => ws0010::describe(layout),
            Self::Aip31068(layout) => aip31068::describe(layout),
            Self::St7920 { height } => st7920::describe(height),
            Self::Uc1608(settings) => uc1608::describe(settings),
            Self::Oled(settings) => oled::describe(settings),
            Self::Sh1107(settings) => sh1107::describe(settings),
            Self::Grey(settings) => grey::describe(settings),
            Self::St7565(settings) => st7565::describe(settings),
        }
    }

    /// Applies the settings that a display's table has.
    pub fn configure(self, display: &Table) -> Result<Self> {
        match self {
            Self::Hd44780(_) | Self::Ws0010(_) | Self::Aip31068(_) | Self::St7920 { .. } => {
                Ok(self)
            }
            Self::Uc1608(settings) => uc1608::configure(settings, display).map(Self::Uc1608),
            Self::Oled(settings) => oled::configure(settings, display).map(Self::Oled),
            Self::Sh1107(settings) => sh1107::configure(settings, display).map(Self::Sh1107),
            Self::Grey(settings) => grey::configure(settings, display).map(Self::Grey),
            Self::St7565(settings) => st7565::configure(settings, display).map(Self::St7565),
        }
    }
}

/// Which of its controller's wirings a module offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connector {
    AllWirings,
    ParallelOnly,
    /// It plugs onto the header and uses SPI, with these pins.
    Hat(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Module {
    pub name: &'static str,
    pub controller: &'static str,
    pub volts: f64,
    /// The times of its parallel bus.
    pub timing: BusTiming,
    pub family: Family,
    pub connector: Connector,
    /// Whether a driven dot is light.
    pub negative: bool,
    /// How people know it, if many have it. `--setup` offers those first.
    pub known_as: Option<&'static str>,
    /// What shops call it. A wrong name that has all the words of one of these is taken to mean it.
    pub nicknames: &'static [&'static str],
}

impl Module {
    pub fn describe(&self) -> Description {
        self.family.describe()
    }

    const fn known_as(self, words: &'static str) -> Self {
        Self { known_as: Some(words), ..self }
    }

    const fn nicknamed(self, nicknames: &'static [&'static str]) -> Self {
        Self { nicknames, ..self }
    }
}

/// Finds a module in any letter case. A plain `hd44780-16x1` is the usual, split, kind.
pub fn find(name: &str) -> Option<&'static Module> {
    let name = name.trim().replace('×', "x");
    let name = if name.eq_ignore_ascii_case("hd44780-16x1") { "hd44780-16x1-split" } else { &name };
    MODULES.iter().find(|module| module.name.eq_ignore_ascii_case(name))
}

fn find_all(names: &[&str]) -> Vec<&'static Module> {
    names.iter().copied().filter_map(find).collect()
}
