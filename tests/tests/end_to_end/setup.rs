//! `--setup --config FILE`, for a module on GPIO, so that no bus of this machine is looked at.

use std::fs;

use lcdbus_tests::{Bus, Process, program};

use crate::AGM2004;

fn setup(bus: &Bus, words: &[&str]) -> Process {
    let mut command = bus.command(program("lcdbusd"));
    Process::start(command.args(["--config", "lcdbus.toml", "--setup"]).args(words))
}

fn files(bus: &Bus) -> Vec<String> {
    let entries = fs::read_dir(bus.folder.path()).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.filter(|name| name.starts_with("lcdbus.toml")).collect();
    names.sort();
    names
}

fn read(bus: &Bus, name: &str) -> String {
    fs::read_to_string(bus.file(name)).unwrap()
}

#[test]
fn it_can_be_run_again_and_loses_no_earlier_file() {
    let bus = Bus::start();
    bus.configure("# mine");
    for module in [AGM2004, AGM2004, "hd44780-16x2"] {
        let said = setup(&bus, &[module, "gpio", "--yes"]).succeeds();
        assert!(said.contains("Tie R/W to ground"), "{said}");
    }

    assert_eq!(files(&bus), ["lcdbus.toml", "lcdbus.toml.old-1", "lcdbus.toml.old-2"]);
    assert_eq!(read(&bus, "lcdbus.toml.old-1"), "# mine");
    assert!(read(&bus, "lcdbus.toml.old-2").contains(AGM2004));
    assert!(
        Process::start(bus.daemon().arg("--check")).succeeds().starts_with("main: hd44780-16x2")
    );
}

#[test]
fn it_says_when_a_drop_in_overrides_the_module() {
    let bus = Bus::start();
    fs::create_dir(bus.file("lcdbus.d")).unwrap();
    for (setting, warns) in [("goodbye = 'Bye'", false), ("module = 'hd44780-8x2'", true)] {
        fs::write(bus.file("lcdbus.d/a.toml"), format!("display.main.{setting}")).unwrap();
        let said = setup(&bus, &[AGM2004, "--yes"]).succeeds();
        assert_eq!(
            said.contains("overrides the module, which is then hd44780-8x2"),
            warns,
            "{said}"
        );
    }
}

#[test]
fn an_early_end_leaves_all_as_it_was() {
    let bus = Bus::start();
    bus.configure("# mine");

    for signal in ["INT", "TERM", "HUP"] {
        let mut asking = setup(&bus, &[AGM2004, "gpio"]);
        asking.says("Not yet");
        assert!(setup(&bus, &[AGM2004, "--yes"]).fails(69).contains("another `lcdbusd --setup`"));
        asking.signal(signal).says("All is as it was");
        asking.fails(1);
    }
    setup(&bus, &[AGM2004, "gpio"]).fails(1);
    setup(&bus, &[AGM2004, "gpio"]).feed("what?\n".repeat(10)).fails(69);
    assert!(setup(&bus, &["--yes"]).fails(78).contains("needs a module"));
    assert!(setup(&bus, &[AGM2004, "spi"]).fails(78).contains("give one of gpio, i2c"));

    fs::create_dir(bus.file("lcdbus.d")).unwrap();
    fs::write(bus.file("lcdbus.d/oled.toml"), "display.main.rotate = 180").unwrap();
    assert!(setup(&bus, &[AGM2004, "--yes"]).fails(78).contains("lcdbus.d/oled.toml:1: "));

    assert_eq!(files(&bus), ["lcdbus.toml"]);
    assert_eq!(read(&bus, "lcdbus.toml"), "# mine");
}
