//! The `hd44780-driver` crate, which we did not write, drives the emulator.

use std::sync::Arc;

use hd44780_driver::bus::DataBus;
use hd44780_driver::{Cursor, Direction, HD44780};
use lcdbus_emulator::{Board, Model, VirtualTime, pin};

use crate::old_hal::{Delay, Pin};

fn board() -> (Board, Delay) {
    let time = Arc::new(VirtualTime::default());
    let board = Board::new(Model::named("AGM2004A-802").unwrap(), time.clone(), 1_000);
    board.strap(pin::RW, 0);
    (board, Delay(time))
}

fn exercise<B: DataBus>(mut lcd: HD44780<B>, board: &Board, delay: &mut Delay) {
    lcd.set_cursor_visibility(Cursor::Invisible, delay).unwrap();
    lcd.set_cursor_blink(hd44780_driver::CursorBlink::Off, delay).unwrap();
    lcd.write_str("The first row runs on into the third", delay).unwrap();
    lcd.set_cursor_pos(0x40, delay).unwrap();
    lcd.write_bytes(b"\\ ~ 21\xdfC", delay).unwrap();
    lcd.set_cursor_pos(0x54, delay).unwrap();
    lcd.write_str("fourth", delay).unwrap();

    assert_eq!(
        board.glass().text(|_| '#'),
        [
            "The first row runs o",
            "¥ → 21°C            ",
            "n into the third    ",
            "fourth              "
        ]
    );
    lcd.shift_display(Direction::Left, delay).unwrap();

    assert_eq!(
        board.glass().text(|_| '#'),
        [
            "he first row runs on",
            " → 21°C            f",
            " into the third    T",
            "ourth              ¥"
        ]
    );
    assert_eq!(board.take_violations(), []);
}

#[test]
fn on_four_bits() {
    let (board, mut delay) = board();
    let [rs, e, d4, d5, d6, d7] =
        [pin::RS, pin::E, 0x10, 0x20, 0x40, 0x80].map(|mask| Pin(board.clone(), mask));
    let lcd = HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut delay).unwrap();
    exercise(lcd, &board, &mut delay);
}

#[test]
fn on_eight_bits() {
    let (board, mut delay) = board();
    let [rs, e, d0, d1, d2, d3, d4, d5, d6, d7] =
        [pin::RS, pin::E, 1, 2, 4, 8, 16, 32, 64, 128].map(|mask| Pin(board.clone(), mask));
    let lcd = HD44780::new_8bit(rs, e, d0, d1, d2, d3, d4, d5, d6, d7, &mut delay).unwrap();
    exercise(lcd, &board, &mut delay);
}
