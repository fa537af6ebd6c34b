//! Replays the bytes that u8g2 sends, and compares the glass with the picture it was drawing.
//!
//! The recordings are not ours and are not in the repository. `LCDBUS_TRACES` names a folder
//! of `NAME.trace` and `NAME.pbm` (plain PBM). A trace has one step a line: `C xx` a command,
//! `D xx` data, `W n` a wait in microseconds, `R` a reset pulse, `#` a comment.

use std::path::PathBuf;

use embedded_hal::i2c::I2c;
use embedded_hal::spi::SpiDevice;
use lcdbus_emulator::Violation::{
    UndefinedInstruction as Undefined, UnlistedArgument, WrongAddressing,
};
use lcdbus_emulator::{Bus, Dots, I2cBus, I2cDevice, Model, Select, Spi, Violation, pin};

use crate::host::{Host, MS, US};

fn read(name: &str, extension: &str) -> String {
    let folder =
        PathBuf::from(std::env::var_os("LCDBUS_TRACES").expect("LCDBUS_TRACES is not set"));
    std::fs::read_to_string(folder.join(name).with_extension(extension)).unwrap()
}

fn picture(name: &str) -> Dots {
    let text = read(name, "pbm");
    let mut words =
        text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    assert_eq!(words.next(), Some("P1"));
    let [width, height] = [(); 2].map(|()| words.next().unwrap().parse().unwrap());
    let digits: Vec<u8> = words.flat_map(str::bytes).collect();
    assert_eq!(digits.len(), width * height);
    Dots::from_fn(width, height, |x, y| digits[y * width + x] == b'1')
}

fn replay(name: &str, module: &str) -> Host {
    let host = Host::new(module);
    replay_on(&host, name, |rs, byte| _ = host.strobe(rs, byte).wait(80 * US));
    host
}

/// `send` takes the level of RS, and a byte.
fn replay_on(host: &Host, name: &str, mut send: impl FnMut(u16, u8)) {
    for line in read(name, "trace").lines().filter(|line| !line.starts_with('#')) {
        let byte = |hex| u8::from_str_radix(hex, 16).unwrap();
        match line.split_once(' ').unwrap_or((line, "")) {
            ("C", hex) => send(0, byte(hex)),
            ("D", hex) => send(pin::RS, byte(hex)),
            ("W", micros) => _ = host.wait(micros.parse::<u64>().unwrap() * US),
            ("R", "") => _ = host.low(pin::RST).wait(MS).high(pin::RST),
            _ => panic!("unknown step {line:?}"),
        }
    }
}

#[test]
#[ignore = "needs LCDBUS_TRACES"]
fn st7920_traces_draw_their_pictures() {
    for (name, module) in
        [("st7920_128x32", "AMG12832AR-B-Y6WFDY"), ("st7920_128x64", "st7920-128x64")]
    {
        let host = replay(name, module);
        assert_eq!(host.board.glass().picture(), picture(name), "{name}");
        // u8g2 sets RE and G in one go, and makes up for it by sending the byte twice.
        assert_eq!(host.board.take_violations(), [Violation::SeveralModeBits], "{name}");
    }
}

#[test]
#[ignore = "needs LCDBUS_TRACES"]
fn uc1608_traces_draw_their_pictures() {
    for (name, module) in
        [("uc1608_240x128", "AGM240128W-601"), ("uc1608_erc24064", "AGG240064A04-DIW-R")]
    {
        let host = replay(name, module);
        assert_eq!(host.board.glass().picture(), picture(name), "{name}");
        assert_eq!(host.board.take_violations(), [], "{name}");
    }
}

/// Its start line is doubted by u8g2's own author, so only RAM is compared.
#[test]
#[ignore = "needs LCDBUS_TRACES"]
fn the_dem240064_trace_fills_ram_with_its_picture() {
    let host = replay("uc1608_dem240064", "AGM240128W-601");
    let dot = |x, y: usize| {
        host.board.with_panel(|panel| panel.dot_ram(1 + y / 8, x)).unwrap() >> (y % 8) & 1 == 1
    };
    assert_eq!(Dots::from_fn(240, 64, dot), picture("uc1608_dem240064"));
    assert_eq!(host.board.take_violations(), []);
}

/// Replays a trace over SPI, and over I2C if `has_i2c`. Both must give `expected`.
fn check_serial_trace(
    name: &str,
    model: &Model,
    has_i2c: bool,
    expected: &Dots,
    objections: &[Violation],
) {
    let host_on = |bus| {
        let mut model = model.clone();
        model.bus = bus;
        let host = Host::of(model);
        // The grey chips want 300 ms of power, which a microcontroller's own start gives them.
        host.wait(100 * MS);
        host
    };

    let on_spi = host_on(Bus::FourWire);
    let mut spi = Spi::new(on_spi.board.clone(), 2_000_000, Select::Wired, 1).unwrap();
    replay_on(&on_spi, name, |rs, byte| {
        on_spi.set(pin::CD, rs).wait(US);
        spi.write(&[byte]).unwrap();
    });

    let mut hosts = vec![on_spi];
    if has_i2c {
        let on_i2c = host_on(Bus::I2c);
        let mut i2c = I2cBus::new(on_i2c.board.clone(), 0x3c, I2cDevice::Controller, 400_000);
        replay_on(&on_i2c, name, |rs, byte| {
            i2c.write(0x3c, &[if rs == 0 { 0 } else { 0x40 }, byte]).unwrap()
        });
        hosts.push(on_i2c);
    }

    for host in hosts {
        assert_eq!(host.board.glass().picture(), *expected, "{name}");
        let mut violations = host.board.take_violations();
        violations.dedup();
        assert_eq!(violations, objections, "{name}");
    }
}

#[test]
#[ignore = "needs LCDBUS_TRACES"]
fn oled_and_st7565_traces_draw_their_pictures() {
    for (name, objections) in [
        // u8g2 mixes two ways of addressing, and sends the other chips parts of the SSD1306's set-up.
        ("ssd1306_128x64", &[WrongAddressing][..]),
        ("ssd1306_128x32", &[WrongAddressing]),
        ("ssd1309_128x64", &[]),
        ("sh1106_128x64", &[Undefined(0x8d), Undefined(0x20), Undefined(0x2e)]),
        ("sh1107_128x128", &[Undefined(0xda)]),
        ("ssd1305_128x32", &[UnlistedArgument(0xdb), WrongAddressing]),
        ("ssd1327_128x128", &[]),
        ("st7567_jlx12864", &[]),
        ("uc1701_mini12864", &[]),
    ] {
        let model = Model::named(&name.replace('_', "-")).unwrap();
        check_serial_trace(name, &model, name.contains("_128x"), &picture(name), objections);
    }
}

#[test]
#[ignore = "needs LCDBUS_TRACES"]
fn the_portrait_trace_of_the_sh1107_lies_on_its_side() {
    let name = "sh1107_64x128";
    let portrait = picture(name);
    let landscape = Dots::from_fn(128, 64, |x, y| portrait.get(63 - y, x));
    let model = Model::named("sh1107-128x64").unwrap();
    check_serial_trace(name, &model, true, &landscape, &[Undefined(0xda)]);
}

#[test]
#[ignore = "needs LCDBUS_TRACES"]
fn the_trace_of_the_ssd1305_128x64_fits_a_glass_that_starts_at_column_4() {
    let name = "ssd1305_128x64";
    let mut model = Model::named("ssd1305-128x64").unwrap();
    model.start_glass_at(4);
    let objections = [UnlistedArgument(0xdb), WrongAddressing];
    check_serial_trace(name, &model, true, &picture(name), &objections);
}

#[test]
#[ignore = "needs LCDBUS_TRACES"]
fn the_trace_of_the_ssd1322_is_turned_half_way_round() {
    let name = "ssd1322_256x64";
    let drawn = picture(name);
    let turned = Dots::from_fn(256, 64, |x, y| drawn.get(255 - x, 63 - y));
    check_serial_trace(name, &Model::named("ssd1322-256x64").unwrap(), false, &turned, &[]);
}
