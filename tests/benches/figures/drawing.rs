//! The time to draw a picture of text on a 128x64.

use std::time::Instant;

use lcdbus_testkit::stage::Stage;
use lcdbus_testkit::wirings::SSD1306;

use crate::{median, milliseconds};

pub fn measure() {
    println!("Drawing a 128x64 that is full of text: with 250 bytes of text, and with 4000");
    for font in ["6x8", "6x12", "sans-12", "8x16", "sans-16"] {
        let times = [10, 160].map(|repeats| {
            let mut stage = Stage::with(SSD1306, &format!("font = '{font}'"));
            let text = "The quick brown fox ran. ".repeat(repeats);
            stage.text_with("screen", &text, "overflow=wrap").unwrap();

            let draw = |_| {
                let began = Instant::now();
                std::hint::black_box(stage.picture());
                began.elapsed()
            };
            milliseconds(median((0..1001).map(draw).collect()))
        });
        println!("  {font:8} {}", times.join("  "));
    }
}
