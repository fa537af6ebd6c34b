//! The port expanders on backpacks: how to get a run of levels onto the pins of each.

use std::io;

use crate::devices::Port;

const MCP23008_IODIR: u8 = 0x00;
const MCP23008_IOCON: u8 = 0x05;
const MCP23008_OLAT: u8 = 0x0a;

/// Where IOCON is if the banks have been split. Otherwise this register is of no concern.
const MCP23017_SPLIT_IOCON: u8 = 0x05;
const MCP23017_IODIR_A: u8 = 0x00;
const MCP23017_IPOL_A: u8 = 0x02;
const MCP23017_IOCON: u8 = 0x0a;
const MCP23017_GPPU_A: u8 = 0x0c;
const MCP23017_GPIO_A: u8 = 0x12;
const MCP23017_OLAT_B: u8 = 0x15;

/// The register pointer stays put. On the MCP23017 it goes to and fro between the two ports.
const SEQOP: u8 = 0x20;
const ALL_OUTPUTS: u8 = 0x00;
const PLATE_BUTTONS: u8 = 0x1f;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expander {
    Pcf8574,
    Mcp23008,
    /// The module is on port B.
    Mcp23017,
}

impl Expander {
    /// The bytes on the bus for each change of the module's pins.
    pub fn bytes_per_level(self) -> u32 {
        if self == Self::Mcp23017 { 2 } else { 1 }
    }

    /// `port_a` is what the other port of an MCP23017 keeps meanwhile.
    pub fn send(self, port: &mut dyn Port, levels: &[u8], port_a: u8) -> io::Result<()> {
        let room = port.longest_transfer() - 1;
        for levels in levels.chunks(room / self.bytes_per_level() as usize) {
            let transfer = match self {
                Self::Pcf8574 => levels.to_vec(),
                Self::Mcp23008 => [&[MCP23008_OLAT], levels].concat(),
                Self::Mcp23017 => {
                    let pairs = levels.iter().flat_map(|&level| [level, port_a]);
                    std::iter::once(MCP23017_OLAT_B).chain(pairs).collect()
                }
            };
            port.send(&transfer)?;
        }
        Ok(())
    }

    /// From any state, with `idle` on the module's pins once they are outputs.
    pub fn set_up(self, port: &mut dyn Port, idle: u8, port_a: u8) -> io::Result<()> {
        let (before, directions): (&[[u8; 2]], &[u8]) = match self {
            Self::Pcf8574 => return Ok(()),
            Self::Mcp23008 => (&[[MCP23008_IOCON, SEQOP]], &[MCP23008_IODIR, ALL_OUTPUTS]),
            Self::Mcp23017 => (
                &[
                    [MCP23017_SPLIT_IOCON, 0],
                    [MCP23017_IOCON, SEQOP],
                    [MCP23017_IPOL_A, 0],
                    [MCP23017_GPPU_A, PLATE_BUTTONS],
                ],
                &[MCP23017_IODIR_A, PLATE_BUTTONS, ALL_OUTPUTS],
            ),
        };

        for write in before {
            port.send(write)?;
        }

        self.send(port, &[idle], port_a)?;
        port.send(directions)
    }
}

/// The buttons that are down. `None` while they float, as after a loss of power.
pub(crate) fn read_plate_buttons(port: &mut dyn Port) -> io::Result<Option<u8>> {
    let down = !port.read_register(MCP23017_GPIO_A)? & PLATE_BUTTONS;
    Ok((down == 0 || port.read_register(MCP23017_GPPU_A)? == PLATE_BUTTONS).then_some(down))
}
