//! The signals that a controller takes. The catalogue offers them, and a wiring picks from them.

/// What a line leads to. The UC1608's CD, WR0 and WR1 are `Rs`, `Rw` and `E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Rs,
    Rw,
    E,
    E2,
    Cs,
    Rst,
    /// The number of the data pin on the module.
    Data(u8),
    Backlight,
    Key,
    PlateButton,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strobing {
    /// One enable, and R/W for the direction: HD44780, ST7920 and 6800.
    Enable { reads_on_high: bool },
    /// A write strobe and a read strobe, both active low: 8080.
    Separate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    St7920,
    S8,
    S8uc,
    S9,
    /// As `S8`, with a chip select that is active low.
    FourWire,
}

impl Framing {
    /// Whether a line tells commands from data.
    pub fn has_cd_line(self) -> bool {
        match self {
            Self::S8 | Self::S8uc | Self::FourWire => true,
            Self::St7920 | Self::S9 => false,
        }
    }

    /// Whether only chip select restarts the count of bits.
    pub fn needs_select(self) -> bool {
        match self {
            Self::S8 | Self::S9 | Self::FourWire => true,
            Self::St7920 | Self::S8uc => false,
        }
    }
}
