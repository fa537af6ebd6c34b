//! The controllers behind their bus ports.

mod grey;
mod hd44780;
mod nibbles;
mod oled;
mod paged;
mod pending;
mod scan;
mod sh1107;
mod st7565;
mod st7920;
mod uc1608;
mod ws0010;

pub(crate) use grey::GreyOled;
pub(crate) use hd44780::Hd44780;
pub(crate) use oled::Oled;
pub(crate) use sh1107::Sh1107;
pub(crate) use st7565::St7565;
pub(crate) use st7920::St7920;
pub(crate) use uc1608::Uc1608;

use fastrand::Rng;

use crate::fault::Upset;
use crate::glass::Glass;
use crate::record::{Record, Violation};
use crate::time::{MILLISECOND, Nanos};

/// One strobe: when it happens, and whether it is for RAM or for the instruction register.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub now: Nanos,
    pub ram: bool,
}

pub(crate) trait Chip: Send {
    /// A write strobe ended with `bus` on D7 to D0.
    fn write_strobe(&mut self, access: Access, bus: u8, record: &mut Record) {
        self.write_byte(access, bus, record);
    }
    /// A read strobe began. Returns what the chip puts on D7 to D0.
    fn read_strobe(&mut self, _access: Access, _record: &mut Record) -> u8 {
        u8::MAX
    }
    /// A whole byte arrived on a serial bus.
    fn write_byte(&mut self, access: Access, byte: u8, record: &mut Record);
    /// RS or CD changed between strobes.
    fn register_changed(&mut self) {}
    /// The reset pin was released.
    fn reset(&mut self, _now: Nanos) {}
    fn slip(&mut self, _rng: &mut Rng) {}
    fn upset(&mut self, upset: Upset, rng: &mut Rng);
    fn busy(&mut self) -> &mut Busy;
    fn draw(&self, glass: &mut Glass);
    /// A byte of display RAM that bypasses the scan, for checking outside traces.
    fn dot_ram(&self, _page: usize, _column: usize) -> Option<u8> {
        None
    }
    /// Undoes the ST7920's line inversion, and says whether there was any.
    fn take_line_inversion(&mut self) -> bool {
        false
    }
}

/// The busy flag.
#[derive(Debug, Default)]
pub(crate) struct Busy {
    pub until: Nanos,
    pub stuck: bool,
    /// Busy up to this time unless a poll comes first.
    unpolled_until: Nanos,
}

impl Busy {
    fn until(until: Nanos) -> Self {
        Self { until, ..Self::default() }
    }

    fn is_set(&self, now: Nanos) -> bool {
        self.stuck || now < self.until.max(self.unpolled_until)
    }

    fn hold_until_polled(&mut self, now: Nanos) {
        self.unpolled_until = now + 500 * MILLISECOND;
    }

    /// Answers a status read.
    fn poll(&mut self, now: Nanos, record: &mut Record) -> bool {
        let busy = self.is_set(now);
        self.unpolled_until = 0;
        record.tally.status_reads += 1;
        record.tally.busy_answers += u64::from(busy);
        busy
    }

    /// Whether an access other than a status read is lost at this time.
    fn drops(&self, now: Nanos, record: &mut Record) -> bool {
        let busy = self.is_set(now);
        if busy {
            record.flag(Violation::WhileBusy);
        }
        busy
    }
}

/// Steps an address within the first and last of a window. Says whether it has wrapped.
fn advance(at: &mut usize, (first, last): (usize, usize)) -> bool {
    let wraps = *at >= last;
    *at = if wraps { first } else { *at + 1 };
    wraps
}

/// Flips at least one bit in several places, so that some of them are on any glass.
fn corrupt(ram: &mut [u8], rng: &mut Rng) {
    for _ in 0..ram.len().div_ceil(16) {
        ram[rng.usize(..ram.len())] ^= rng.u8(1..);
    }
}

fn noise<const N: usize>(rng: &mut Rng) -> [u8; N] {
    std::array::from_fn(|_| rng.u8(..))
}
