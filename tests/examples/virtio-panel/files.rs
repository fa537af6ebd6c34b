//! The files through which the guest sees the panel, and unplugs it.

use std::path::Path;
use std::time::Duration;

use lcdbus_emulator::{Board, Fault, Glass, Violation};

use crate::gpio::PINS;

const INTERVAL: Duration = Duration::from_millis(100);

fn replace(file: &Path, text: &str) {
    if std::fs::read_to_string(file).is_ok_and(|old| old == text) {
        return;
    }
    let partial = file.with_extension("partial");
    std::fs::write(&partial, text).unwrap();
    std::fs::rename(partial, file).unwrap();
}

fn picture(glass: &Glass) -> String {
    if glass.has_cells {
        glass.text(|_| '#').join("\n") + "\n"
    } else {
        format!("{:?}\n", glass.picture()).trim_start().to_owned()
    }
}

/// A character for each GPIO line: the level that the guest drives, or else `-`.
fn levels(board: &Board) -> String {
    let pins = board.host_pins();
    let level = |pin: &u16| match (pins.driven & pin, pins.levels & pin) {
        (0, _) => '-',
        (_, 0) => '0',
        _ => '1',
    };
    PINS.iter().map(level).collect()
}

fn counts(board: &Board, violations: &[Violation]) -> String {
    let tally = board.tally();
    let counts = [
        ("line-operations", tally.line_operations),
        ("busy-answers", tally.busy_answers),
        ("clears", tally.clears),
        ("i2c-data-writes", tally.i2c_data_writes),
        ("i2c-reads", tally.i2c_reads),
        ("violations", violations.len() as u64),
    ];

    let lines = counts.map(|(name, count)| format!("{name} {count}\n"));
    format!("{}levels {}\nlatest {:?}\n", lines.concat(), levels(board), violations.last())
}

pub fn keep_current(board: &Board, stem: &Path) {
    let mut violations = Vec::new();
    loop {
        if stem.with_extension("unplugged").exists() {
            board.strike(Fault::Unplugged { floats_high: true });
        } else {
            board.heal();
        }

        violations.extend(board.take_violations());
        replace(&stem.with_extension("glass"), &picture(&board.glass()));
        replace(&stem.with_extension("tally"), &counts(board, &violations));
        std::thread::sleep(INTERVAL);
    }
}
