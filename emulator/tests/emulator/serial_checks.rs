//! Each check of the newer controllers fires.

use embedded_hal::i2c::I2c;
use embedded_hal::spi::SpiDevice;
use lcdbus_emulator::{Fault, I2cBus, I2cChip, I2cDevice, LightChip, Select, Spi, Violation, pin};

use crate::host::{Host, MS, US};

/// Sends runs of bytes over SPI, with D/C low and high in turn.
fn send(host: &Host, runs: &[&[u8]]) {
    let mut spi = Spi::new(host.board.clone(), 2_000_000, Select::Wired, 100).unwrap();
    for (cd, bytes) in [0, pin::CD].into_iter().cycle().zip(runs) {
        host.set(pin::CD, cd).wait(US);
        spi.write(bytes).unwrap();
    }
}

fn objections_to(module: &str, runs: &[&[u8]]) -> Vec<Violation> {
    let host = Host::with(module, |_| {});
    send(host.wait(250 * MS), runs);
    host.board.take_violations()
}

fn objections(module: &str, commands: &[u8], data: &[u8]) -> Vec<Violation> {
    objections_to(module, &[commands, data])
}

#[test]
fn serial_controllers_object_to_what_their_sheets_forbid() {
    for (module, commands, violation) in [
        ("ssd1306-128x64", &[0x21, 0x00][..], Violation::RamForArgument),
        ("ssd1306-128x64", &[0x2f], Violation::RamWhileScrolling),
        ("ssd1309-128x64", &[0x20, 0x00, 0xb1], Violation::WrongAddressing),
        ("sh1106-128x64", &[0x18, 0x04], Violation::UndefinedAddress(132)),
        ("ssd1305-128x32", &[0x8d], Violation::UndefinedInstruction(0x8d)),
        ("ssd1305-128x32", &[0xad, 0x8f], Violation::UnlistedArgument(0xad)),
        ("sh1107-128x128", &[0x40], Violation::UndefinedInstruction(0x40)),
        ("sh1107-128x128", &[0xdc], Violation::RamForArgument),
        ("sh1107-128x128", &[0xaf, 0xad, 0x8a], Violation::NeedsDisplayOff(0xad)),
        ("ssd1327-128x128", &[0xe3], Violation::UndefinedInstruction(0xe3)),
        ("ssd1327-128x128", &[0xb8, 1, 2, 3, 4, 5, 6, 7, 8], Violation::RamForArgument),
        ("ssd1327-128x128", &[0x2f], Violation::RamWhileScrolling),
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

#[test]
fn an_ssd1322_takes_arguments_as_data_and_dots_in_whole_columns() {
    for (runs, violation) in [
        (&[&[0xca, 0xaf][..]][..], Violation::MissingArgument),
        (&[&[0xca], &[0x3f, 0xff]], Violation::RamNotOpened),
        (&[&[0x5c], &[0xff], &[0xaf]], Violation::HalfWord),
        (&[&[0x15], &[0x00, 0x78]], Violation::UndefinedAddress(0x78)),
        (&[&[0xe3]], Violation::UndefinedInstruction(0xe3)),
    ] {
        assert_eq!(objections_to("ssd1322-256x64", runs), [violation]);
    }
}

#[test]
fn a_grey_oled_needs_300_ms_of_power_and_a_long_reset() {
    for module in ["ssd1322-256x64", "ssd1327-128x128"] {
        let host = Host::with(module, |_| {});
        send(host.wait(249 * MS), &[&[0xaf]]);
        host.low(pin::RST).wait(99 * US).high(pin::RST);
        assert_eq!(host.board.take_violations(), [Violation::WhileBusy, Violation::ResetTooShort]);
    }
}

#[test]
fn a_level_between_the_two_tones_shows_as_grey() {
    let has_greys = [0xff, 0xf8].map(|dots| {
        let host = Host::with("ssd1327-128x128", |_| {});
        let mut spi = Spi::new(host.board.clone(), 2_000_000, Select::Wired, 8192).unwrap();
        send(host.wait(250 * MS), &[&[0xaf], &[]]);
        spi.write(&[dots; 8192]).unwrap();
        host.board.glass().has_greys
    });
    assert_eq!(has_greys, [false, true]);
}

#[test]
fn an_aip31068_loses_bytes_that_come_too_fast_and_hangs_when_it_is_read() {
    let host = Host::with("aip31068-16x2", |_| {});
    let mut i2c = I2cBus::new(host.board.clone(), 0x3e, I2cDevice::Controller, 400_000);
    for instruction in [0x28, 0x0c, 0x01] {
        I2c::write(&mut i2c, 0x3e, &[0x80, instruction]).unwrap();
        host.wait(2 * MS);
    }

    I2c::write(&mut i2c, 0x3e, b"\x40abc").unwrap();
    assert_eq!(host.board.glass().text(|_| '#')[0].trim_end(), "ac");
    assert_eq!(host.board.take_violations()[0], Violation::WhileBusy);

    I2c::read(&mut i2c, 0x3e, &mut [0]).unwrap();
    assert_eq!(host.board.take_violations(), [Violation::ForbiddenRead]);
    assert!(I2c::write(&mut i2c, 0x3e, &[]).is_err());
    host.board.strike(Fault::PowerCycle);
    assert!(I2c::write(&mut i2c, 0x3e, &[]).is_ok());
}

#[test]
fn a_light_is_dark_until_its_chip_is_set_up() {
    let host = Host::with("aip31068-16x2", |_| {});
    let chip = I2cChip::from(I2cDevice::Light(LightChip::Pca9633));
    let mut i2c = I2cBus::new(host.board.clone(), 0x62, chip.clone(), 100_000);

    let lights = [[0x04, 0xff], [0x00, 0x00], [0x08, 0xff], [0x09, 0x00]].map(|write| {
        I2c::write(&mut i2c, 0x62, &write).unwrap();
        chip.light(&host.board)[0]
    });
    assert_eq!(lights, [0, 0, 100, 100]);
    assert_eq!(host.board.take_violations(), [Violation::UndefinedAddress(0x09)]);
}
