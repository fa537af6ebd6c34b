//! The chip of a module that answers on I2C, with its state.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::backpack::BackpackPinout;
use crate::board::{Bench, Board};
use crate::chip::Access;
use crate::expander::{Expander, ExpanderState};
use crate::light_chip::{LightChip, LightState};
use crate::record::Violation;
use crate::time::Nanos;

const ONE_BYTE_FOLLOWS: u8 = 0x80;
const FOR_RAM: u8 = 0x40;

#[derive(Clone, Copy, Debug)]
pub enum I2cDevice {
    Pcf8574(BackpackPinout),
    Expander(Expander),
    /// The panel's own controller.
    Controller,
    Light(LightChip),
}

#[derive(Default)]
struct State {
    /// The port of a PCF8574, if a byte has been written since it got power.
    port: Option<u8>,
    expander: ExpanderState,
    light: LightState,
    /// The plate's buttons that are held down, by their bits of port A.
    buttons: u8,
    /// The bench's count when this was last used.
    power_losses: u64,
}

/// A handle on the chip. Clones share its state.
#[derive(Clone)]
pub struct I2cChip {
    device: I2cDevice,
    state: Arc<Mutex<State>>,
}

impl From<I2cDevice> for I2cChip {
    fn from(device: I2cDevice) -> Self {
        Self { device, state: Arc::default() }
    }
}

fn write_to_controller(bench: &mut Bench, bytes: impl Iterator<Item = (Nanos, u8)>) {
    let mut control: Option<u8> = None;
    for (now, byte) in bytes {
        let Some(flags) = control else {
            control = Some(byte);
            continue;
        };

        bench.deliver(Access { now, ram: flags & FOR_RAM != 0 }, byte);
        if flags & ONE_BYTE_FOLLOWS != 0 {
            control = None;
        }
    }
}

impl I2cChip {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Locks the state. If the module has lost power meanwhile, the chip has forgotten all.
    fn powered_state(&self, bench: &Bench) -> MutexGuard<'_, State> {
        let mut state = self.lock();
        if state.power_losses != bench.power_losses {
            *state = State {
                buttons: state.buttons,
                power_losses: bench.power_losses,
                ..State::default()
            };
        }
        state
    }

    pub(crate) fn write(&self, bench: &mut Bench, mut bytes: impl Iterator<Item = (Nanos, u8)>) {
        match self.device {
            I2cDevice::Pcf8574(pinout) => {
                for (now, byte) in bytes {
                    pinout.write(&mut self.powered_state(bench).port, bench, now, byte);
                }
            }
            I2cDevice::Expander(expander) => {
                let Some((_, register)) = bytes.next() else { return };
                Expander::point(&mut self.powered_state(bench).expander, register);
                for (now, byte) in bytes {
                    expander.write(&mut self.powered_state(bench).expander, bench, now, byte);
                }
            }
            I2cDevice::Controller => write_to_controller(bench, bytes),
            I2cDevice::Light(chip) => {
                let Some((_, register)) = bytes.next() else { return };
                // Its drivers never rely on the register's number stepping.
                for (_, value) in bytes {
                    if !chip.write(&mut self.powered_state(bench).light, register, value) {
                        bench.panel.record.flag(Violation::UndefinedAddress(register));
                    }
                }
            }
        }
    }

    pub(crate) fn read(&self, bench: &mut Bench) -> u8 {
        let state = &mut *self.powered_state(bench);
        match self.device {
            I2cDevice::Expander(expander) => expander.read(&mut state.expander, state.buttons),
            I2cDevice::Pcf8574(_) | I2cDevice::Light(_) => state.port.unwrap_or(u8::MAX),
            I2cDevice::Controller => {
                bench.panel.note_i2c_read();
                u8::MAX
            }
        }
    }

    /// The red, green and blue of the light that the chip drives, from 0 to 100.
    pub fn light(&self, board: &Board) -> [u8; 3] {
        let state = self.powered_state(&board.bench());
        let switched = |is_lit| if is_lit { 100 } else { 0 };
        match self.device {
            I2cDevice::Pcf8574(pinout) => [switched(pinout.is_lit(state.port)); 3],
            I2cDevice::Expander(expander) => expander.light(&state.expander).map(switched),
            I2cDevice::Light(chip) => chip.light(&state.light),
            I2cDevice::Controller => [0; 3],
        }
    }

    /// Presses or lets go of the button on bit `bit` of the plate's port A.
    pub fn hold_button(&self, bit: u8, is_down: bool) {
        let mut state = self.lock();
        state.buttons = state.buttons & !(1 << bit) | u8::from(is_down) << bit;
    }
}
