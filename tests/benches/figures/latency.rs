//! From a client's call to the glass. The daemon's layers run on threads of this process, behind
//! a real bus, so that the emulator's clock can say when the cell changed.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use lcdbus_driver::writer::PanelDriver;
use lcdbus_emulator::{Board, RealTime, Time};
use lcdbus_tests::{Bus, display};
use lcdbusd::config::DisplayConfig;
use lcdbusd::{Display, Emulated};

use crate::{add_regions, connect, median, milliseconds};

pub const ROUNDS: usize = 101;

#[tokio::main(flavor = "current_thread")]
async fn serve(
    address: String,
    config: DisplayConfig,
    hardware: Arc<Emulated>,
    ready: mpsc::Sender<()>,
) {
    let display = Display::new(
        Arc::new(config.clone()),
        Arc::default(),
        None,
        Default::default(),
        Arc::default(),
    );
    display.refresh();
    let driver = PanelDriver::open(
        "main",
        config.panel,
        hardware.clone(),
        display.counters.clone(),
        display.update(),
    )
    .unwrap();

    display.attach(driver).unwrap();
    let bus =
        lcdbusd::Bus::connect(&address.parse().unwrap(), tokio::sync::mpsc::unbounded_channel().0)
            .await
            .unwrap();

    let _export = bus.export(&display).await.unwrap();
    bus.claim_name().await.unwrap();
    ready.send(()).unwrap();
    tokio::spawn(display.clone().run());
    bus.closed().await;
    display.detach().unwrap().stop();
}

/// A 20x4 with these settings, on a bus of its own.
pub fn start(settings: &str) -> (Bus, Board, Arc<RealTime>) {
    let bus = Bus::start();
    let time = Arc::new(RealTime::default());
    let config = display("main", "AGM2004A-802", settings);
    let config = lcdbusd::config::parse(config.as_bytes()).unwrap().remove(0);
    let model = Emulated::model(&config).unwrap();
    let hardware =
        Arc::new(Emulated::new(&config.panel, model, time.clone(), Duration::from_micros(1)));
    let (board, address, (ready, started)) =
        (hardware.board.clone(), bus.address.clone(), mpsc::channel());

    std::thread::spawn(move || serve(address, config, hardware, ready));
    started.recv().unwrap();
    (bus, board, time)
}

/// Median times: to the glass, and for a bare round trip to the bus after the same pause.
async fn run(regions: u32, pause: Duration) -> (Duration, Duration) {
    let (bus, board, time) = start("max-frames-per-second = 1000");
    let lcd = connect(&bus).await;
    add_regions(&lcd, regions).await;
    lcd.flush().await.unwrap();

    let connection = lcd.proxy().inner().connection();
    let mut to_glass = Vec::new();
    let mut to_bus = Vec::new();

    for round in 0..ROUNDS {
        tokio::time::sleep(pause).await;
        let began = time.now();
        lcd.set_text("0", ["a", "b"][round % 2]).await.unwrap();
        // A call right behind it would compete with the writer for the processor.
        tokio::time::sleep(Duration::from_millis(2)).await;
        lcd.flush().await.unwrap();
        to_glass.push(Duration::from_nanos(board.tally().ram_written_at - began));
        tokio::time::sleep(pause).await;

        let began = time.now();
        connection
            .call_method(
                Some("org.freedesktop.DBus"),
                "/",
                Some("org.freedesktop.DBus.Peer"),
                "Ping",
                &(),
            )
            .await
            .unwrap();
        to_bus.push(Duration::from_nanos(time.now() - began));
    }
    (median(to_glass), median(to_bus))
}

pub async fn measure() {
    println!("From SetText to one changed cell on the glass: median of {ROUNDS}");
    for (regions, pause) in [(1, 2), (25, 2), (250, 2), (1, 60)] {
        let (to_glass, to_bus) = run(regions, Duration::from_millis(pause)).await;
        println!(
            "  {regions:3} regions, after {pause:2} ms of quiet: {}; a ping of the bus alone takes {}",
            milliseconds(to_glass),
            milliseconds(to_bus)
        );
    }
}
