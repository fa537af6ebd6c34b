//! Measures the figures of `docs/performance.md`: `cargo bench -p lcdbus-tests`.
//!
//! Arguments choose among `frames`, `latency`, `regions`, `idle`, `flood`, `scrolling`,
//! `allowances`, `bursts`, `drawing`, `pages` and `lcdproc`.
//! `LCDBUS_PYTHON` is a Python with luma.oled and psutil, for `pages`.
//! `LCDBUS_LINE_NS` is the cost of a line operation in `frames`.

mod bursts;
mod crowding;
mod daemon;
mod drawing;
mod frames;
mod latency;
mod lcdproc;
#[path = "../../../emulator/tests/emulator/old_hal.rs"]
mod old_hal;
mod pages;
mod scrolling;

use std::time::Duration;

async fn connect(bus: &lcdbus_tests::Bus) -> lcdbus::Display {
    lcdbus::Display::connect_to(&lcdbus::Bus::Address(bus.address.clone()), None).await.unwrap()
}

/// Defines regions of one cell on a 20x4, called 0, 1, 2, ..., and gives each some text.
async fn add_regions(lcd: &lcdbus::Display, count: u32) {
    for index in 0..count {
        let name = index.to_string();
        let area = lcdbus::Area::new(index % 20, index / 20 % 4, 1, 1);
        lcd.define_region(&name, area, &lcdbus::RegionOptions::new()).await.unwrap();
        lcd.set_text(&name, "-").await.unwrap();
    }
}

fn median(mut samples: Vec<Duration>) -> Duration {
    samples.sort();
    samples[samples.len() / 2]
}

fn milliseconds(duration: Duration) -> String {
    format!("{:.3} ms", duration.as_secs_f64() * 1e3)
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let wants = |part: &str| chosen.is_empty() || chosen.iter().any(|chosen| chosen == part);

    if wants("frames") {
        frames::measure(Duration::from_nanos(
            std::env::var("LCDBUS_LINE_NS").map_or(1000, |cost| cost.parse().unwrap()),
        ));
    }

    if wants("drawing") {
        drawing::measure();
    }
    if wants("pages") {
        pages::measure();
    }
    if wants("latency") {
        latency::measure().await;
    }
    if wants("regions") {
        daemon::regions().await;
    }
    if wants("idle") {
        daemon::idle();
    }
    if wants("flood") {
        daemon::flood().await;
    }
    if wants("scrolling") {
        scrolling::measure().await;
    }
    if wants("allowances") {
        crowding::allowances().await;
    }
    if wants("bursts") {
        std::thread::spawn(bursts::measure).join().unwrap();
    }
    if wants("lcdproc") {
        lcdproc::measure();
    }
}
