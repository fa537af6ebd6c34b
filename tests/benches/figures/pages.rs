//! `lcdctl system` on an I2C OLED, beside a Python script that draws the same page. Then the
//! packaged pages, which have icons, lists and warnings.

use std::process::Command;
use std::time::{Duration, Instant};

use lcdbus_tests::{Bench, Process, gallery, program, repository};

const SPAN: Duration = Duration::from_secs(60);
const OLED: &str = "[display.main]\nmodule = 'ssd1306-128x64'\nfont = 'sans-12'\ni2c = { device = 'd', address = 0x3c }\n";

/// It counts the threads that have ended too.
fn process_time(process: &Process) -> Duration {
    let clock = nix::time::clock_getcpuclockid(nix::unistd::Pid::from_raw(process.id() as i32));
    clock.unwrap().now().unwrap().into()
}

/// In MiB. A page that several processes share is split among them, so these figures add up.
fn proportional_memory(process: &Process) -> f64 {
    let totals = std::fs::read_to_string(format!("/proc/{}/smaps_rollup", process.id())).unwrap();
    let line = totals.lines().find_map(|line| line.strip_prefix("Pss:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<f64>().unwrap() / 1024.0
}

/// Times whole runs of `lcdctl readings` with each template that uses up all of its steps.
fn measure_dearest_template() {
    let templates =
        std::fs::read_to_string(repository().join("cli/pages/src/template/tests/endless.txt"))
            .unwrap();
    let lcdctl = program("lcdctl");
    let time = |template: &str| {
        let start = Instant::now();
        assert!(
            Command::new(&lcdctl).args(["readings", template]).output().unwrap().status.success()
        );
        start.elapsed()
    };
    let longest = templates.lines().map(time).max().unwrap();
    println!("The dearest template, with the start of the program: {longest:.0?}");
}

/// `others` run beside the page, and are measured with it.
fn measure_page(what: &str, bench: &Bench, lcdctl: &Process, others: Option<(&str, &Process)>) {
    let mut processes =
        vec![("lcdctl", lcdctl), ("lcdbusd", &bench.daemon), ("dbus-daemon", &bench.bus.process)];
    processes.extend(others);
    std::thread::sleep(Duration::from_secs(5));
    let before: Vec<Duration> =
        processes.iter().map(|(_, process)| process_time(process)).collect();
    std::thread::sleep(SPAN);

    println!("{what} for {SPAN:?}: the share of a core, RSS and PSS");
    for ((name, process), before) in processes.into_iter().zip(before) {
        let share = 100.0 * (process_time(process) - before).as_secs_f64() / SPAN.as_secs_f64();
        let resident = process.memory("VmRSS") as f64 / 1024.0;
        let proportional = proportional_memory(process);
        println!("  {name:12} {share:.3} %  {resident:.1} MiB  {proportional:.1} MiB");
    }
}

fn measure_beside_python() {
    let bench = Bench::start(OLED);
    let lcdctl = bench.bus.lcdctl(&["system", "--interval", "1"]);
    let script = repository().join("tests/benches/luma_page.py");
    let python = std::env::var_os("LCDBUS_PYTHON")
        .map(|python| Process::start(Command::new(python).arg(script)));

    let beside = python.as_ref().map(|python| ("Python", python));
    measure_page("A status page each second", &bench, &lcdctl, beside);
}

fn measure_packaged() {
    let bench = Bench::start(OLED);
    std::fs::write(bench.bus.file("pages.toml"), gallery::text_of("default")).unwrap();
    let lcdctl = bench.bus.lcdctl(&["page", "run", "pages.toml"]);
    measure_page("The packaged pages", &bench, &lcdctl, None);
}

pub fn measure() {
    measure_dearest_template();
    measure_beside_python();
    measure_packaged();
}
