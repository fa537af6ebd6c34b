//! The instruction sets. Each controller presents its RAM as one run of bytes, so that finding
//! changes, checking and repairing are written once, in the writer.

mod hd44780;
mod pacer;
mod slots;
mod st7920;
mod uc1608;

use std::io;
use std::ops::Range;
use std::sync::Arc;

use lcdbus_frame::Frame;

use crate::catalogue::{Family, ST7920_EXECUTION};
use crate::clock::Clock;
use crate::counters::Counters;
use crate::transport::Transport;
use crate::wiring::Panel;
use pacer::Pacer;

/// Why the controller cannot be trusted any more.
#[derive(Debug, thiserror::Error)]
pub enum Trouble {
    #[error(transparent)]
    Bus(#[from] io::Error),
    #[error("the busy flag stays set")]
    StuckBusy,
    #[error("the controller was reset")]
    LostPower,
    #[error("what is read back differs from what was written")]
    OutOfStep,
}

pub type Result<T = ()> = std::result::Result<T, Trouble>;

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
    /// Bytes that take under 10 ms on the slowest wiring.
    pub slice: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Works,
    NotWired,
    /// R/W is configured, but the module's pin is tied to ground.
    Grounded,
}

pub trait Controller: Send {
    fn layout(&self) -> Layout;
    /// The contents that RAM must go through, from `held`, to show `frame`.
    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>>;

    /// The first thing sent to a panel. It blanks the display.
    fn start(&mut self) -> Result;
    /// The last resort for a controller that does not answer.
    fn reset(&mut self) -> Result;
    /// Gets in step from any state and sets every mode, with no visible effect on a healthy display.
    fn resynchronise(&mut self) -> Result;
    /// Also sets again those modes that are quick to set. Each probe of an idle display does this.
    fn switch_on(&mut self) -> Result;
    /// Works from any state.
    fn switch_off(&mut self) -> Result;
    /// Takes effect with the next [`Controller::switch_on`].
    fn set_contrast(&mut self, _level: u8) {}

    /// `bytes` lie within one span.
    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result;
    fn read(&mut self, offset: usize, bytes: &mut [u8]) -> Result;
    /// Comes before and after each piece of work, and confirms what it can of the chip's state.
    fn check(&mut self) -> Result;

    fn reading(&self) -> Reading;
    fn transport(&mut self) -> &mut dyn Transport;
}

pub fn new(
    panel: &Panel,
    transport: Box<dyn Transport>,
    clock: Arc<dyn Clock>,
    counters: Arc<Counters>,
) -> Box<dyn Controller> {
    let paced = |transport, clock, counters, execution| {
        Pacer::new(transport, clock, counters, execution, panel.wait_percent)
    };
    match panel.module.family {
        Family::Hd44780(glass) => Box::new(hd44780::Hd44780::new(
            paced(transport, clock, counters, glass.execution),
            glass,
        )),
        Family::St7920 { height } => Box::new(st7920::St7920::new(
            paced(transport, clock, counters, ST7920_EXECUTION),
            height,
        )),
        Family::Uc1608(glass) => Box::new(uc1608::Uc1608::new(transport, clock, counters, glass)),
    }
}
