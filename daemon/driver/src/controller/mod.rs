//! The instruction sets. Each controller presents its RAM as one run of bytes, so that finding
//! changes, checking and repairing are written once, in the writer.

mod glow;
mod grey;
mod hd44780;
mod oled;
mod pacer;
mod pages;
mod sh1107;
mod slots;
mod st7565;
mod st7920;
mod uc1608;
mod ws0010;

use std::io;
use std::ops::Range;
use std::time::Duration;

use lcdbus_frame::Frame;

use crate::catalogue::{Family, ST7920_EXECUTION};
use crate::transport::{Reader, Transport};
use crate::wiring::Panel;
use pacer::Pacer;

/// Why the controller cannot be trusted any more.
#[derive(Debug, thiserror::Error)]
pub enum PanelError {
    #[error(transparent)]
    Bus(#[from] io::Error),
    #[error("the busy flag stays set")]
    StuckBusy,
    #[error("the controller was reset")]
    LostPower,
    #[error("what is read back differs from what was written")]
    OutOfStep,
    #[error("RAM reads back differently from what was written")]
    RamDiffers,
}

pub type Result<T = ()> = std::result::Result<T, PanelError>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ram {
    Glyph,
    Text,
    Dot,
}

/// Bytes that can be written after one address set.
#[derive(Clone, Debug)]
pub struct Span {
    pub ram: Ram,
    pub bytes: Range<usize>,
}

pub struct Layout {
    /// In order and without gaps, glyphs before the text that shows them.
    pub spans: Vec<Span>,
    /// Writes start and end at multiples of this.
    pub word: usize,
    /// The most unchanged bytes that are cheaper to send than a new address.
    pub bridge: usize,
    /// Bytes that take under 10 ms on the slowest wiring, at the pace of upkeep.
    pub slice: usize,
}

pub trait Controller: Send {
    fn layout(&self) -> Layout;
    /// The contents that RAM must go through, from `held`, to show `frame`.
    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>>;
    /// The glyph slots that nothing shows while RAM has `held`.
    fn unshown(&self, _held: &[u8]) -> Vec<Range<usize>> {
        Vec::new()
    }

    /// The first thing sent to a panel. It blanks the display.
    fn start(&mut self, bus: &mut Transport) -> Result;
    /// The last resort for a controller that does not answer.
    fn reset(&mut self, bus: &mut Transport) -> Result {
        bus.pulse_reset()?;
        bus.timer.wait(self.power_up_time());
        Ok(())
    }
    /// Comes first after the bus has failed, since the module may have lost power meanwhile. Many
    /// then need their reset pin pulsed, and some do not even acknowledge on I2C without it.
    fn restart(&mut self, bus: &mut Transport) -> Result {
        if bus.has_reset_line() { self.reset(bus) } else { Ok(()) }
    }
    /// For this long after it gets power, it may acknowledge bytes on I2C and still ignore them.
    fn power_up_time(&self) -> Duration {
        Duration::ZERO
    }
    /// Gets in step from any state and sets every mode, with no visible effect on a healthy display.
    fn resynchronise(&mut self, bus: &mut Transport) -> Result;
    /// Also sets again those modes that are quick to set. Each probe of an idle display does this.
    fn switch_on(&mut self, bus: &mut Transport) -> Result;
    /// Works from any state.
    fn switch_off(&mut self, bus: &mut Transport) -> Result;
    /// `light` is for dots that make their own. Says whether there is a change, which takes effect
    /// with the next [`Controller::switch_on`].
    fn set_levels(&mut self, _contrast: u8, _light: u8) -> bool {
        false
    }

    /// `bytes` lie within one span.
    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result;
    /// Comes before and after each piece of work, and confirms what it can of the chip's state.
    fn check(&mut self, _bus: &mut Transport) -> Result {
        Ok(())
    }

    fn readable(&mut self) -> Option<&mut dyn ReadRam> {
        None
    }
}

/// A controller whose RAM can be read back, on a bus that can read.
pub trait ReadRam {
    /// `bytes` lie within one span.
    fn read(&mut self, bus: &mut Transport, offset: usize, bytes: &mut [u8]) -> Result;
}

/// `bit` if `on`, for putting an instruction together.
fn bit(on: bool, bit: u8) -> u8 {
    if on { bit } else { 0 }
}

/// The reading half of `bus`, for work that is done only on a bus that can read.
fn reader(bus: &mut Transport) -> io::Result<Reader<'_>> {
    bus.reader().ok_or_else(|| io::Error::other("the panel cannot be read"))
}

pub fn new(panel: &Panel, now: Duration) -> Box<dyn Controller> {
    let pacer = |execution| Pacer::new(execution, panel.wait_percent, now);
    match panel.module.family {
        Family::Hd44780(layout) | Family::Aip31068(layout) => {
            Box::new(hd44780::Hd44780::new(pacer(layout.execution), layout))
        }
        Family::Ws0010(layout) => {
            let chip = hd44780::Hd44780::new(pacer(layout.execution), layout);
            Box::new(ws0010::Ws0010(chip.with_separate_lines()))
        }
        Family::Oled(settings) => Box::new(oled::Oled::new(settings)),
        Family::Sh1107(settings) => Box::new(sh1107::Sh1107::new(settings)),
        Family::Grey(settings) => Box::new(grey::GreyOled::new(settings, panel.bytes_per_second())),
        Family::St7565(settings) => Box::new(st7565::St7565::new(settings)),
        Family::St7920 { height } => Box::new(st7920::St7920::new(pacer(ST7920_EXECUTION), height)),
        Family::Uc1608(settings) => Box::new(uc1608::Uc1608::new(settings)),
    }
}
