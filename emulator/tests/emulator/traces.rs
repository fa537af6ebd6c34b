//! Replays the bytes that u8g2 sends, and compares the glass with the picture it was drawing.
//!
//! The recordings are not ours and are not in the repository. `LCDBUS_TRACES` names a folder
//! of `NAME.trace` and `NAME.pbm` (plain PBM). A trace has one step a line: `C xx` a command,
//! `D xx` data, `W n` a wait in microseconds, `R` a reset pulse, `#` a comment.

use std::path::PathBuf;

use lcdbus_emulator::{Dots, Violation, pin};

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
    for line in read(name, "trace").lines().filter(|line| !line.starts_with('#')) {
        let byte = |hex| u8::from_str_radix(hex, 16).unwrap();
        match line.split_once(' ').unwrap_or((line, "")) {
            ("C", hex) => host.strobe(0, byte(hex)).wait(80 * US),
            ("D", hex) => host.strobe(pin::RS, byte(hex)).wait(80 * US),
            ("W", micros) => host.wait(micros.parse::<u64>().unwrap() * US),
            ("R", "") => host.low(pin::RST).wait(MS).high(pin::RST),
            _ => panic!("unknown step {line:?}"),
        };
    }
    host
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
