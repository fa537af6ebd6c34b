//! The dearest calls, a hundred at once: the daemon's peak memory, and a bystander's longest wait.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lcdbus_tests::load::{self, Burst};
use lcdbus_tests::{Bench, Process};

use crate::milliseconds;

const MODULE: &str = "AGM2004A-802";

/// Runs `work` beside a client that keeps setting a text, and prints the figures.
fn beside_bystander(name: &str, bench: &Bench, work: impl FnOnce() -> String) {
    let bystander = load::connect(&bench.bus);
    let is_done = AtomicBool::new(false);
    let keep_calling = || {
        let mut longest = Duration::ZERO;
        while !is_done.load(Ordering::Relaxed) {
            let began = Instant::now();
            bystander.set_text("line3", "quiet").unwrap();
            longest = longest.max(began.elapsed());
            std::thread::sleep(Duration::from_millis(3));
        }
        longest
    };

    let (outcome, longest) = std::thread::scope(|scope| {
        let calling = scope.spawn(keep_calling);
        let outcome = work();
        is_done.store(true, Ordering::Relaxed);
        (outcome, calling.join().unwrap())
    });

    let peak = bench.daemon.memory("VmHWM") as f64 / 1024.0;
    println!("  {name:38} {peak:4.1} MiB {:>12}  {outcome}", milliseconds(longest));
    assert!(!bench.daemon.errors().contains("WARN"), "{}", bench.daemon.errors());
}

fn listings() {
    let bench = Bench::with(MODULE, "");
    load::fill_menu(&load::connect(&bench.bus));
    beside_bystander("100 ListMenuItems", &bench, || {
        format!("{:?}", Burst::connect(&bench.bus).list_menu_items(100).replies())
    });

    beside_bystander("then 20 lcdctl menu get", &bench, || {
        let start = |_| bench.bus.lcdctl(&["menu", "get", "7"]);
        for mut getter in (0..20).map(start).collect::<Vec<_>>() {
            getter.succeeds();
        }
        "all ok".to_owned()
    });
}

/// Confines the daemon to one core, and returns two programs that keep that core busy.
fn crowd_out(daemon: &Process) -> [Process; 2] {
    let daemon = daemon.id().to_string();
    Process::start(Command::new("taskset").args(["--all-tasks", "--pid", "1", &daemon])).succeeds();
    let busy = ["1", "sh", "-c", "while :; do :; done"];
    [(); 2].map(|()| Process::start(Command::new("taskset").args(busy)))
}

fn texts(script: &str, word: &str) {
    let bench = Bench::with(MODULE, "");
    load::fill_regions(&load::connect(&bench.bus));
    let calls: Vec<_> = (0..100).map(|number| load::largest_set_texts(number, word)).collect();

    let _busy = crowd_out(&bench.daemon);
    beside_bystander(&format!("100 SetTexts, {script}, a shared core"), &bench, || {
        format!("{:?}", Burst::connect(&bench.bus).send(calls).replies())
    });
}

/// The longest listings, and the texts that take most memory: they have both directions.
fn both_at_once() {
    let bench = Bench::with("AGM240128W-601", "");
    let lcd = load::connect(&bench.bus);
    load::fill_menu_to_the_last_byte(&lcd);
    load::fill_regions(&lcd);
    let word = format!("א{}", "a".repeat(1000));
    let calls = (0..100).map(|number| load::largest_set_texts(number, &word));
    let calls: Vec<_> = calls.collect();

    beside_bystander("both at once, on a 240x128", &bench, || {
        let mut lister = Burst::connect(&bench.bus);
        lister.list_menu_items(100);
        format!("{:?} {:?}", Burst::connect(&bench.bus).send(calls).replies(), lister.replies())
    });
}

pub fn measure() {
    println!("Bursts on a 20x4: the daemon's peak memory, a bystander's longest wait, the replies");
    listings();
    texts("Latin", "word ");
    texts("Cyrillic", "слово ");
    both_at_once();
}
