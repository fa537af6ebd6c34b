//! The AiP31068 of Grove-type modules: an HD44780 that is itself on I2C. Its light has a second chip.

use super::description::{Contrast, Description, I2cWiring, LightChip};
use super::hd44780::{self, CharacterLayout};

/// A read at this address can hang the bus until the module loses power.
pub const AIP31068_ADDRESS: u8 = 0x3e;

/// Each write is a register and its value. They are those of the makers' own drivers.
const PCA9633: LightChip = LightChip {
    address: 0x62,
    boards: "Grove up to version 4",
    // Wake it, let the levels drive all outputs, and take no common dimming.
    set_up: &[[0x00, 0x00], [0x08, 0xff], [0x01, 0x20]],
    colour_registers: [0x04, 0x03, 0x02],
    full: 255,
    latch: None,
};

const LIGHT_CHIPS: &[LightChip] = &[
    PCA9633,
    LightChip {
        address: 0x30,
        boards: "Grove version 5",
        // All outputs steadily on. Seeed also resets it, which would blink at each refresh.
        set_up: &[[0x04, 0x15]],
        colour_registers: [0x06, 0x07, 0x08],
        full: 192,
        latch: None,
    },
    LightChip { address: 0x60, boards: "Waveshare RGB, DFRobot version 1.0", ..PCA9633 },
    // An SN3193.
    LightChip {
        address: 0x6b,
        boards: "Waveshare with one colour, DFRobot version 1.1",
        // Wake it, with steady light and the lower of the two makers' currents.
        set_up: &[[0x00, 0x20], [0x02, 0x00], [0x03, 0x04]],
        colour_registers: [0x06, 0x05, 0x04],
        full: 255,
        latch: Some([0x07, 0x00]),
    },
    LightChip {
        address: 0x2d,
        boards: "DFRobot version 2.0",
        set_up: &[],
        colour_registers: [0x01, 0x02, 0x03],
        full: 255,
        latch: None,
    },
];

const I2C: I2cWiring = I2cWiring::Direct {
    addresses: &[AIP31068_ADDRESS],
    in_words: "0x3e (a board that is marked 0x7C has 0x3e, and one at 0x27 or 0x3f is an hd44780-16x2 with a backpack)",
    example: "address = 0x3e",
    example_settings: "",
};

pub(super) fn describe(layout: CharacterLayout) -> Description {
    Description {
        contrast: Contrast::Fixed,
        settings: &[],
        light_chips: LIGHT_CHIPS,
        parallel: None,
        i2c: Some(I2C),
        lookalikes: Vec::new(),
        picture_suspect: "it is made for 5 V, and shows nothing at 3.3 V",
        ..hd44780::describe(layout)
    }
}
