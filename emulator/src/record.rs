//! What a panel notes about its driver.

use crate::time::Nanos;

/// Something that a datasheet forbids, or leaves open so that no driver may rely on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    CycleTooShort,
    PulseTooShort,
    IdleTooShort,
    AddressSetup,
    AddressHold,
    DataSetup,
    DataHold,
    SelectSetup,
    SelectHold,
    ReadTooEarly,
    ResetTooShort,
    /// Host and controller, or two controllers, drive the data lines together.
    Contention,
    /// A write was strobed while the host did not drive the data lines.
    FloatingData,
    /// The 8080 read and write strobes were both active.
    BothStrobes,
    WhileBusy,
    /// A write came within half a clock of the busy flag falling, or before the counter stepped.
    TooSoonAfterBusy,
    /// The busy flag was read before the wake-up writes.
    PolledBeforeWakeUp,
    /// An ST7066U's busy flag was read within 80 µs of an access.
    PolledTooSoon,
    /// RS or R/W differed between the two nibbles of a byte.
    MixedNibbles,
    /// RAM was read after a write with no address set between them.
    StaleRead,
    UndefinedAddress(u8),
    UndefinedInstruction(u8),
    /// One ST7920 function set changed more than one of DL, RE and G.
    SeveralModeBits,
    /// An ST7920 word or GDRAM address, or an SSD1322 column, was left half written.
    HalfWord,
    /// A serial frame had a one where a zero belongs.
    Framing,
    /// A byte for RAM came while a command awaited an argument.
    RamForArgument,
    /// An SSD1322 got a command while another awaited an argument.
    MissingArgument,
    /// An SSD1322 got data with no command that opens its RAM.
    RamNotOpened,
    RamWhileScrolling,
    /// This command got an argument that its sheet does not list.
    UnlistedArgument(u8),
    /// This command came while the display was on.
    NeedsDisplayOff(u8),
    /// An AiP31068 was read, which can hang the bus until it loses power.
    ForbiddenRead,
    /// A page-mode address was sent to an SSD1305, SSD1306 or SSD1309 in another mode.
    WrongAddressing,
    /// The LCD voltage is set higher than the datasheet advises.
    Overvoltage,
    /// A WS0010 got five nibbles of zero for RAM, which it may take for its wake-up.
    ZeroNibbles,
}

/// Counts of what has happened since power was first applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub line_operations: u64,
    /// I2C and SPI transfers.
    pub transfers: u64,
    /// All bytes on I2C, with addresses and control bytes.
    pub i2c_bytes: u64,
    /// The bytes of I2C writes, without their addresses.
    pub i2c_data_writes: u64,
    pub i2c_reads: u64,
    pub instructions: u64,
    pub data_writes: u64,
    pub data_reads: u64,
    pub status_reads: u64,
    /// Status reads that found the controller busy.
    pub busy_answers: u64,
    /// Clear instructions and resets.
    pub clears: u64,
    /// When the latest write to RAM was, or will be, carried out.
    pub ram_written_at: Nanos,
}

#[derive(Debug, Default)]
pub(crate) struct Record {
    pub tally: Tally,
    pub violations: Vec<Violation>,
}

impl Record {
    /// Keeps a long simulation with a faulty driver from growing without bound.
    const MAX_VIOLATIONS: usize = 64;

    pub fn flag(&mut self, violation: Violation) {
        if self.violations.len() < Self::MAX_VIOLATIONS {
            self.violations.push(violation);
        }
    }

    /// Counts a write to RAM that is carried out at once.
    pub fn count_data_write(&mut self, now: Nanos) {
        self.tally.data_writes += 1;
        self.tally.ram_written_at = now;
    }

    /// Flags `violation` unless `minimum` has passed between `since` and `now`.
    pub fn require(
        &mut self,
        since: Option<Nanos>,
        minimum: Nanos,
        now: Nanos,
        violation: Violation,
    ) {
        if since.is_some_and(|since| now < since + minimum) {
            self.flag(violation);
        }
    }
}
