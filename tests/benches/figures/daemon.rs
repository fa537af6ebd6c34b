//! The release build of the daemon on a private bus, with `--simulate`.

use std::time::{Duration, Instant};

use lcdbus_tests::{Bench, Process, display};
use tokio::task::JoinSet;

use crate::{add_regions, connect, median, milliseconds};

const MODULE: &str = "AGM2004A-802";
const FOUR_WIRE: &str = "spi = { device = 'd', chip = 'c', dc = 0 }";
const PLATE: &str = "i2c = { device = 'd', address = 0x20, pinout = 'adafruit-plate' }";
const GROVE: &str = "i2c = { device = 'd', address = 0x3e }\nbacklight.address = 0x62";
const SPAN: Duration = Duration::from_secs(30);

/// Processor time, and the times that a thread has gone to sleep and been woken, of the threads
/// whose names start with `prefix`.
pub fn usage(process: &Process, prefix: &str) -> (Duration, u64) {
    let mut time = Duration::ZERO;
    let mut wake_ups = 0;
    for thread in std::fs::read_dir(format!("/proc/{}/task", process.id())).unwrap() {
        let folder = thread.unwrap().path();
        let read = |file: &str| std::fs::read_to_string(folder.join(file)).unwrap();
        let number_after = |file: &str, label: &str| -> u64 {
            read(file)
                .split_once(label)
                .unwrap()
                .1
                .split_whitespace()
                .next()
                .unwrap()
                .parse()
                .unwrap()
        };

        if read("comm").starts_with(prefix) {
            time += Duration::from_nanos(number_after("schedstat", ""));
            wake_ups += number_after("status", "\nvoluntary_ctxt_switches:");
        }
    }
    (time, wake_ups)
}

pub async fn regions() {
    const CALLS: u32 = 30_000;
    println!("SetText among other regions that all have text");
    for count in [25, 250] {
        let bench = Bench::with(MODULE, "");
        let lcd = connect(&bench.bus).await;
        add_regions(&lcd, count).await;
        let before = usage(&bench.daemon, "").0;
        for call in 0..CALLS {
            lcd.set_text("0", &(call % 10).to_string()).await.unwrap();
        }
        let cost = (usage(&bench.daemon, "").0 - before) / CALLS;
        println!("  {count:3} regions: {cost:.1?} of the daemon's time a call, rendering included");
    }
}

pub fn idle() {
    println!("Idle for {SPAN:?}, showing text");
    let polled = |module| display("main", module, "");
    let serial = |module, table| format!("[display.main]\nmodule = '{module}'\n{table}");

    let wirings = [
        ("20x4, busy flag", polled(MODULE)),
        ("20x4, refresh-seconds = 0", display("main", MODULE, "refresh-seconds = 0")),
        ("20x4, timed", polled(MODULE).replace("rw = 1,", "")),
        ("C204, busy flag", polled("C204ALBFWSW6WT33XAA")),
        ("C204, timed", polled("C204ALBFWSW6WT33XAA").replace("rw = 1,", "")),
        ("40x4, busy flag", polled("hd44780-40x4").replace("rw = 1,", "rw = 1, e2 = 3,")),
        ("40x4, timed", polled("hd44780-40x4").replace("rw = 1,", "e2 = 3,")),
        ("20x4, I2C", serial(MODULE, "i2c = { device = 'd', address = 0x27 }")),
        ("ST7920 128x32, busy flag", polled("AMG12832AR-B-Y6WFDY")),
        ("ST7920 128x32, timed", polled("AMG12832AR-B-Y6WFDY").replace("rw = 1,", "")),
        ("ST7920 128x64, busy flag", polled("st7920-128x64")),
        ("ST7920 128x64, timed", polled("st7920-128x64").replace("rw = 1,", "")),
        ("ST7920 128x64, SPI", serial("st7920-128x64", "spi = { device = 'd' }")),
        ("UC1608 240x64, reading", polled("AGG240064A04-DIW-R")),
        ("UC1608 240x128, reading", polled("AGM240128W-601")),
        ("UC1608 240x128, write-only", polled("AGM240128W-601").replace("wr1 = 2,", "")),
        ("UC1608 240x128, SPI", serial("AGM240128W-601", "spi = { device = 'd' }")),
        ("SSD1306 128x64, I2C", serial("ssd1306-128x64", "i2c = { device = 'd', address = 0x3c }")),
        ("SSD1306 128x64, SPI", serial("ssd1306-128x64", FOUR_WIRE)),
        ("SH1107 128x128, I2C", serial("sh1107-128x128", "i2c = { device = 'd', address = 0x3c }")),
        ("SSD1327, I2C", serial("ssd1327-128x128", "i2c = { device = 'd', address = 0x3c }")),
        ("SSD1322, SPI", serial("ssd1322-256x64", FOUR_WIRE)),
        ("AiP31068 with its light", serial("aip31068-16x2", GROVE)),
        ("ST7567, SPI", serial("st7567-jlx12864", FOUR_WIRE)),
        ("WS0010 20x4", polled("ws0010-20x4")),
        ("Adafruit plate, 16x2", serial("hd44780-16x2", PLATE)),
    ];

    let benches = wirings.map(|(name, config)| (name, Bench::start(&config)));
    for (_, bench) in &benches {
        bench.lcdctl("text line0 Grüße_21°C_€");
    }

    // Long enough for the thread that wrote the state file to have gone.
    std::thread::sleep(Duration::from_secs(12));
    let before = benches.each_ref().map(|(_, bench)| usage(&bench.daemon, ""));
    std::thread::sleep(SPAN);

    for ((name, bench), before) in benches.iter().zip(before) {
        let (time, wake_ups) = usage(&bench.daemon, "");
        let rate = (wake_ups - before.1) as f64 / SPAN.as_secs_f64();
        let share = (time - before.0).div_duration_f64(SPAN) * 100.0;
        let memory = bench.daemon.memory("VmRSS") as f64 / 1024.0;
        println!(
            "  {name:28} {rate:6.2} wake-ups a second, {share:.2} % of a core, {memory:.2} MiB"
        );
    }
}

pub async fn flood() {
    const CLIENTS: u32 = 50;
    let bench = Bench::with(MODULE, "");
    let end = Instant::now() + SPAN;
    let mut clients = JoinSet::new();
    add_regions(&connect(&bench.bus).await, CLIENTS).await;

    for index in 0..CLIENTS {
        let lcd = connect(&bench.bus).await;
        let name = index.to_string();
        clients.spawn(async move {
            let mut calls = 0;
            while Instant::now() < end {
                lcd.set_text(&name, &(calls % 10).to_string()).await.unwrap();
                calls += 1;
            }
            lcd.set_text(&name, "x").await.unwrap();
            calls
        });
    }

    let quiet = connect(&bench.bus).await;
    let mut answers = Vec::new();
    let mut memory = Vec::new();

    while Instant::now() < end {
        let began = Instant::now();
        quiet.set_text("line3", "quiet").await.unwrap();
        answers.push(began.elapsed());
        memory.push(bench.daemon.memory("VmRSS"));
        tokio::time::sleep(Duration::from_millis(100)).await;
    }

    let calls: u64 = clients.join_all().await.into_iter().sum();
    bench.shows(&[&"x".repeat(20), &"x".repeat(20), &"x".repeat(10), "quiet"]);
    let frames = quiet.status().await.unwrap().statistics["frames"];

    println!(
        "{CLIENTS} clients for {SPAN:?}: {} calls and {} frames a second; each one's last text is on the glass",
        calls / SPAN.as_secs(),
        frames / SPAN.as_secs()
    );

    println!(
        "  a quiet client waits {} at the most, median {}",
        milliseconds(*answers.iter().max().unwrap()),
        milliseconds(median(answers))
    );

    println!(
        "  resident memory: {} KiB after a tenth of the time, {} KiB at the end",
        memory[memory.len() / 10],
        memory[memory.len() - 1]
    );
}
