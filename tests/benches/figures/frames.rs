//! Whole frames through the real writer, in real time.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_driver::writer::{PanelDriver, Update};
use lcdbus_emulator::{Board, Model, RealTime, Time, pin};
use lcdbus_frame::{Bitmap, Cell, Frame};
use lcdbus_tests::display;
use lcdbusd::Emulated;

use crate::old_hal::{Delay, Pin};
use crate::{median, milliseconds};

const ROUNDS: u64 = 41;
/// The line operations that cannot start until the controller is ready: reading the flag, ending
/// that strobe, turning R/W, driving the data, and the two edges of the write.
const POLLING_ON_EIGHT_BITS: u32 = 6;
/// There are also the edges of the flag's second nibble, and the data and edges of the byte's.
const POLLING_ON_FOUR_BITS: u32 = POLLING_ON_EIGHT_BITS + 5;

struct Figures {
    /// From handing the frame over until its last byte is in RAM.
    time: Duration,
    data_bytes: u64,
    bus_bytes: u64,
    line_operations: u64,
}

/// Each frame is noise that differs from the one before in every byte.
fn repaint(config: &str, line_cost: Duration) -> Figures {
    let config = lcdbusd::config::parse(config.as_bytes()).unwrap().remove(0);
    let time = Arc::new(RealTime::default());
    let geometry = config.geometry;

    let hardware = Arc::new(Emulated::new(
        &config.panel,
        Emulated::model(&config).unwrap(),
        time.clone(),
        line_cost,
    ));

    let board = hardware.board.clone();
    let mut driver =
        PanelDriver::open("main", config.panel, hardware, Arc::default(), Update::default())
            .unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..geometry.width * geometry.height / 8).map(|_| rng.u8(..)).collect();

    let rounds = (0..=ROUNDS).map(|serial| {
        let flip = if serial % 2 == 0 { 0 } else { u8::MAX };
        let frame = Frame {
            cells: noise
                .iter()
                .take(80)
                .map(|byte| Cell::Rom(0x20 + ((byte ^ flip) & 0x3f)))
                .collect(),
            dots: Bitmap::from_bytes(
                geometry.width,
                geometry.height,
                &noise.iter().map(|byte| byte ^ flip).collect::<Vec<_>>(),
            )
            .unwrap_or_default(),
            words: Vec::new(),
        };
        let before = board.tally();
        let began = time.now();
        let frame = Arc::new(frame);
        driver.submit(Update { serial, awaited: serial, frame, power: true, ..Update::default() });
        driver.work();
        let after = board.tally();
        assert_eq!((driver.report().shown, board.take_violations()), (Some(serial), vec![]));
        let data_bytes = after.data_writes - before.data_writes;
        Figures {
            time: Duration::from_nanos(after.ram_written_at - began),
            bus_bytes: data_bytes + after.instructions - before.instructions,
            line_operations: after.line_operations - before.line_operations,
            data_bytes,
        }
    });

    let mut rounds: Vec<Figures> = rounds.skip(1).collect();
    Figures { time: median(rounds.iter().map(|round| round.time).collect()), ..rounds.remove(0) }
}

/// It gets as good a delay as ours, so that the comparison is of the drivers alone.
fn outside_driver(line_cost: Duration) -> Duration {
    let time = Arc::new(RealTime::default());
    let board = Board::new(
        Model::named("AGM2004A-802").unwrap(),
        time.clone(),
        line_cost.as_nanos() as u64,
    );

    let mut delay = Delay(time.clone());
    board.strap(pin::RW, 0);
    let [rs, e, d4, d5, d6, d7] =
        [pin::RS, pin::E, 0x10, 0x20, 0x40, 0x80].map(|mask| Pin(board.clone(), mask));
    let mut lcd = hd44780_driver::HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut delay).unwrap();

    let mut round = |byte| {
        let began = time.now();
        lcd.set_cursor_pos(0, &mut delay).unwrap();
        lcd.write_bytes(&[byte; 80], &mut delay).unwrap();
        Duration::from_nanos(board.tally().ram_written_at - began)
    };
    median(b"abc".map(&mut round).to_vec())
}

pub fn measure(line_cost: Duration) {
    println!("Full frames: median of {ROUNDS}, with {line_cost:?} for each line operation");
    let config = |module| display("main", module, "refresh-seconds = 0");
    for (name, config, execution_micros) in [
        ("AGM2004A-802, 4-bit, busy flag", config("AGM2004A-802"), 37),
        ("AGM2004A-802, 4-bit, timed", config("AGM2004A-802").replace("rw = 1,", ""), 37),
        // Its busy flag may not be read any sooner.
        ("C204ALBFWSW6WT33XAA, 4-bit, busy flag", config("C204ALBFWSW6WT33XAA"), 80),
        ("AMG12832AR-B-Y6WFDY, 8-bit, busy flag", config("AMG12832AR-B-Y6WFDY"), 72),
        ("st7920-128x64, 8-bit, busy flag", config("st7920-128x64"), 72),
    ] {
        for strobe in [1000, 0] {
            let config = config.replace("chip =", &format!("strobe-ns = {strobe}, chip ="));
            let figures = repaint(&config, line_cost);
            // The ST7920 cannot go to the next row of dots without a new address.
            let row_addresses = if execution_micros == 72 { 2 * 32 } else { 0 };
            let bytes = (figures.data_bytes + row_addresses) as u32;
            let floor = Duration::from_micros(execution_micros) * bytes;
            let operations = match name {
                _ if name.contains("timed") => 0,
                _ if name.contains("4-bit") => POLLING_ON_FOUR_BITS,
                _ => POLLING_ON_EIGHT_BITS,
            };
            let polling_floor = floor + line_cost * operations * bytes;

            println!(
                "  {name:40} strobe-ns = {strobe:4}: {:>10}; the floor is {}, and {} with polling; {:.1} line operations a byte",
                milliseconds(figures.time),
                milliseconds(floor),
                milliseconds(polling_floor),
                figures.line_operations as f64 / figures.bus_bytes as f64
            );
        }
    }

    println!(
        "  {:40} {:>10}",
        "AGM2004A-802, 4-bit, hd44780-driver",
        milliseconds(outside_driver(line_cost))
    );

    let Figures { time, bus_bytes, line_operations, .. } =
        repaint(&config("AGM240128W-601"), line_cost);
    let per_byte = line_operations as f64 / bus_bytes as f64;

    println!(
        "  {:40} {:>10}, {line_operations} line operations for {bus_bytes} bytes = {per_byte:.3}",
        "AGM240128W-601, 8-bit",
        milliseconds(time)
    );
}
