//! The second chip of a Grove-type module, which drives its red, green and blue light.
//!
//! These facts are from the drivers of Seeed, DFRobot and Waveshare, and not from datasheets.

const REGISTERS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightChip {
    Pca9633,
    /// On Grove's version 5.
    At0x30,
    Sn3193,
    /// On DFRobot's version 2.
    At0x2d,
}

/// What has been written since the chip got power.
#[derive(Default)]
pub(crate) struct LightState {
    written: [Option<u8>; REGISTERS],
    /// The SN3193 takes its levels over only when it is told to.
    latched: [u8; 3],
}

impl LightState {
    fn values(&self, registers: [usize; 3]) -> [u8; 3] {
        registers.map(|register| self.written[register].unwrap_or(0))
    }
}

impl LightChip {
    pub fn at(address: u8) -> Option<Self> {
        match address {
            0x60 | 0x62 => Some(Self::Pca9633),
            0x30 => Some(Self::At0x30),
            0x6b => Some(Self::Sn3193),
            0x2d => Some(Self::At0x2d),
            _ => None,
        }
    }

    /// Says whether the chip is known to have that register.
    pub(crate) fn write(self, state: &mut LightState, register: u8, value: u8) -> bool {
        let Some(stored) = state.written.get_mut(usize::from(register)) else { return false };
        *stored = Some(value);

        match (self, register, value) {
            (Self::At0x30, 0x00, 0x07) => *state = LightState::default(),
            (Self::Sn3193, 0x07, _) => state.latched = state.values([6, 5, 4]),
            _ => {}
        }
        true
    }

    /// Red, green and blue, from 0 to 100. A chip is dark until it has been set up.
    pub(crate) fn light(self, state: &LightState) -> [u8; 3] {
        let has = |register: usize, value| state.written[register] == Some(value);
        let (is_set_up, values, full) = match self {
            Self::Pca9633 => (has(0, 0x00) && has(8, 0xff), state.values([4, 3, 2]), 255),
            Self::At0x30 => (has(4, 0x15), state.values([6, 7, 8]), 192),
            Self::Sn3193 => (has(0, 0x20), state.latched, 255),
            Self::At0x2d => (true, state.values([1, 2, 3]), 255),
        };

        let percent = |value: u8| (u32::from(value) * 100 / full).min(100) as u8;
        if is_set_up { values.map(percent) } else { [0; 3] }
    }
}
