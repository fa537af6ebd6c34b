//! Each check of the newer controllers fires.

use embedded_hal::i2c::I2c;
use embedded_hal::spi::SpiDevice;
use lcdbus_emulator::{Fault, I2cBus, I2cDevice, Select, Spi, Violation, pin};

use crate::host::{Host, MS, US};

fn objections(module: &str, commands: &[u8], data: &[u8]) -> Vec<Violation> {
    let host = Host::with(module, |_| {});
    let mut spi = Spi::new(host.board.clone(), 2_000_000, Select::Wired, 100).unwrap();
    for (cd, bytes) in [(0, commands), (pin::CD, data)] {
        host.set(pin::CD, cd).wait(US);
        spi.write(bytes).unwrap();
    }
    host.board.take_violations()
}

#[test]
fn paged_controllers_object_to_what_their_sheets_forbid() {
    for (module, commands, violation) in [
        ("ssd1306-128x64", &[0x21, 0x00][..], Violation::RamForArgument),
        ("ssd1306-128x64", &[0x2f], Violation::RamWhileScrolling),
        ("ssd1309-128x64", &[0x20, 0x00, 0xb1], Violation::WrongAddressing),
        ("sh1106-128x64", &[0x18, 0x04], Violation::UndefinedAddress(132)),
        ("uc1701-mini12864", &[0x2f, 0x27, 0x81, 0x26], Violation::Overvoltage),
    ] {
        assert_eq!(objections(module, commands, &[0]), [violation], "{module}");
    }
    assert_eq!(objections("uc1701-mini12864", &[0x2f, 0x27, 0x81, 0x25], &[0]), []);
}

#[test]
fn a_ws0010_objects_to_blank_glyph_rows_on_four_bits() {
    let host = Host::new("ws0010-16x2");
    host.wait(500 * MS).commands(&[0x20, 0x40, 0x80]).data(&[0; 5]);
    assert_eq!(host.board.take_violations(), [Violation::ZeroNibbles]);
}

#[test]
fn an_oled_does_not_acknowledge_in_reset_or_before_the_reset_that_it_needs() {
    let host = Host::with("ssd1306-128x64", |model| model.needs_reset = true);
    let mut i2c = I2cBus::new(host.board.clone(), 0x3c, I2cDevice::Controller, 100_000);
    let mut acknowledges = || I2c::write(&mut i2c, 0x3c, &[]).is_ok();

    for _ in 0..2 {
        assert!(!acknowledges());
        host.set(pin::RST, 0).wait(MS);
        assert!(!acknowledges());
        host.set(pin::RST, pin::RST);
        assert!(acknowledges());
        host.board.strike(Fault::PowerCycle);
    }
}
