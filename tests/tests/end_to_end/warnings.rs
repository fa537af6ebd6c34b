//! What the commands of the packaged unit, taken together, log about a configuration.

use lcdbus_tests::{Bench, Bus, Process, display, program};

const UNIT: &str = include_str!("../../../systemd/lcdbusd.service");
const SETTINGS: &str =
    "font-files = ['/no/such/font.hex']\nkeys.menu = { line = 20, press = 'menu' }";
const WARNINGS: [&str; 2] = ["the keys cannot work it", "cannot use the font"];

fn doubtful_configuration() -> String {
    display("main", "st7920-128x64", SETTINGS)
}

fn lcdbusd(bus: &Bus, arguments: &[&str]) -> Process {
    let mut command = bus.command(program("lcdbusd"));
    Process::start(command.args(["--config", "lcdbus.toml"]).args(arguments))
}

/// Runs `lcdbusd` as each of the unit's lines for `key` does, and gives the log. As in systemd, a
/// failure ends that unless the line starts with `-`.
fn run_lines(bus: &Bus, key: &str) -> Result<String, String> {
    let mut log = String::new();
    for line in UNIT.lines().filter_map(|line| line.strip_prefix(key)) {
        let Some((prefix, arguments)) = line.split_once("/usr/bin/lcdbusd ") else { continue };
        // The user is looked up after the file is loaded. With none, no device changes hands.
        let arguments = arguments.replace("lcdbusd", "no-such-user");

        let mut process = lcdbusd(bus, &arguments.split(' ').collect::<Vec<_>>());
        let has_failed = process.exit_code() != Some(0);
        log += &process.errors();
        if has_failed && !prefix.starts_with('-') {
            return Err(log);
        }
    }
    Ok(log)
}

#[track_caller]
fn assert_each_warning(times: usize, log: &str) {
    for warning in WARNINGS {
        assert_eq!(log.matches(warning).count(), times, "{warning:?} in\n{log}");
    }
}

#[test]
fn a_start_and_a_reload_each_log_a_warning_once() {
    let bus = Bus::start();
    bus.configure(doubtful_configuration());

    let before_start = run_lines(&bus, "ExecStartPre=").unwrap();
    let mut bench = Bench::on(bus, &doubtful_configuration());
    bench.daemon.says("main: st7920-128x64, busy-flag");
    assert_each_warning(1, &(before_start.clone() + &bench.daemon.errors()));

    let before_reload = run_lines(&bench.bus, "ExecReload=").unwrap();
    bench.daemon.signal("HUP").says("reloaded the configuration");
    assert_each_warning(2, &[before_start, before_reload, bench.daemon.errors()].concat());
}

#[test]
fn a_check_by_hand_gives_every_warning() {
    let bus = Bus::start();
    bus.configure(doubtful_configuration());

    let mut check = lcdbusd(&bus, &["--check"]);
    check.succeeds();
    assert_each_warning(1, &check.errors());
}

#[test]
fn a_reload_of_a_bad_file_fails_with_its_cause() {
    let bus = Bus::start();
    bus.configure(display("main", "st7920-128x64", "helo = ''"));

    let log = run_lines(&bus, "ExecReload=").unwrap_err();
    assert_eq!(log.matches("display.main.helo: unknown key").count(), 1, "{log}");
}
