//! Measures the figures of `docs/performance.md`: `cargo bench -p lcdbus-tests`.
//!
//! Arguments choose among `frames`, `latency`, `regions`, `idle` and `flood`.
//! `LCDBUS_LINE_NS` is the cost of a line operation in `frames`.

mod daemon;
mod frames;

use std::time::Duration;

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
    if wants("latency") {
        daemon::latency().await;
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
}
