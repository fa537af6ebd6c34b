//! A newcomer's first minute.

use lcdbus_tests::{Bench, Bus, Process, program};

use crate::FIVE_MODULES;

#[test]
fn the_printed_commands_work_as_pasted_with_or_without_a_session_bus() {
    for has_session_bus in [true, false] {
        let bus = Bus::start();
        let session = format!("{}{}", bus.address, if has_session_bus { "" } else { "-none" });
        let daemon = Process::start(
            bus.command(program("lcdbusd"))
                .arg("--simulate")
                .env("DBUS_SESSION_BUS_ADDRESS", session),
        );

        let mut bench = Bench { daemon, bus };
        bench.shows(&["", "       lcdbus", "      ready ✓"]);
        let output = bench.daemon.output();
        assert_eq!(output.contains(&bench.bus.address), has_session_bus);
        for line in output.lines().skip(1).take(2) {
            Process::start(bench.bus.command("sh").args(["-c", line])).succeeds();
        }

        bench.shows(&["Grüße 21°C", "Backup ✓ 5 €"]);
        bench.daemon.signal("INT").succeeds();
        let socket = output.split_once("unix:path=").unwrap().1.split(' ').next().unwrap();
        assert_eq!(std::path::Path::new(socket).exists(), has_session_bus);
    }
}

#[test]
fn every_module_can_be_simulated_by_name() {
    for module in FIVE_MODULES.into_iter().chain(["hd44780-40x4", "st7920-128x64"]) {
        let bus = Bus::start();
        let daemon = Process::start(
            bus.command(program("lcdbusd")).args(["--simulate", &module.to_lowercase()]),
        );
        Bench { daemon, bus }.frame("main", |frame| {
            frame.title.contains(module) && !frame.rows.concat().trim().is_empty()
        });
    }

    let bus = Bus::start();
    assert!(
        Process::start(bus.command(program("lcdbusd")).args(["--simulate", "20X4"]))
            .fails(78)
            .contains("the nearest is \"hd44780-20x4\"")
    );
}
