//! The appliance of the manual, worked from its keys.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use lcdbus_tests::{Bench, Bus, Process, eventually, program, repository};

use crate::docs::blocks;
use crate::menu_files::holds;
use crate::{lists, selects};

const STAND_INS: [(&str, &str); 3] = [
    ("nas-luefter", r#"echo "$1" >>fan"#),
    ("nas-update", "echo 40; until [ -e go ]; do sleep 0.05; done; echo 100"),
    ("systemctl", r#"echo "$1" >>told"#),
];

fn write(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

/// Puts each file where its first line says, with the bus's folder as the root.
fn install(bus: &Bus) {
    let root = bus.folder.path().display();
    for block in ["toml", "text", "ini"].into_iter().flat_map(|kind| blocks("appliance", kind)) {
        let mut text = block.replace("/usr/bin/", "");
        for folder in ["/usr/lib/", "/etc/nas/", "/run/nas/"] {
            text = text.replace(folder, &format!("{root}{folder}"));
        }
        write(Path::new(&text.lines().next().unwrap()[2..]), &text);
    }

    for (name, script) in STAND_INS {
        write(&bus.file(name), &format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(bus.file(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    write(&bus.file("etc/nas/pin"), "20\n");
    write(&bus.file("lcdbus.d/zz-test.toml"), "display.main.backlight.night = []");
    std::fs::copy(bus.file("usr/lib/lcdbus/lcdbus.d/nas.toml"), bus.file("lcdbus.d/nas.toml"))
        .unwrap();
    std::fs::copy(repository().join("docs/oled.png"), bus.file("usr/lib/lcdbus/pages.d/nas.png"))
        .unwrap();
}

/// Runs the commands of a unit's file, with `2` as its instance.
fn start_unit(bus: &Bus, file: &str) -> Process {
    let unit = std::fs::read_to_string(bus.file("usr/lib/systemd/system").join(file)).unwrap();
    let commands: Vec<&str> =
        unit.lines().filter_map(|line| line.strip_prefix("ExecStart=")).collect();
    let (last, others) = commands.split_last().unwrap();
    let script = format!("{}\nexec {last}", others.join("\n")).replace("%i", "2");

    let programs = program("lcdctl").parent().unwrap().display().to_string();
    let path = format!("{}:{programs}:/usr/bin:/bin", bus.folder.path().display());
    Process::start(bus.command("sh").args(["-ec", &script]).env("PATH", path))
}

#[track_caller]
fn reads(bench: &Bench, text: &str) {
    let lcd = lcdbus_tests::load::connect(&bench.bus);
    eventually(|| {
        let lines = lcd.status().unwrap().lines.join(" ");
        let words = lines.split_whitespace().collect::<Vec<_>>().join(" ");
        if words.contains(text) { Ok(()) } else { Err(format!("no {text:?} in {words:?}")) }
    });
}

#[test]
fn the_appliance_works_from_its_keys() {
    let bus = Bus::start();
    install(&bus);
    let mut bench = Bench::on(bus, "");
    reads(&bench, "Startet …");
    let pages = start_unit(&bench.bus, "lcdbus-pages.service.d/nas.conf");
    let menu = start_unit(&bench.bus, "lcdbus-menu.service.d/nas.conf");
    reads(&bench, "Datenspeicher");
    write(&bench.bus.file("run/nas/status"), "ZUSTAND=Bereit\n");
    reads(&bench, "Bereit");
    assert!(!pages.errors().contains("nas.png"), "{}", pages.errors());

    // The settings, with a wrong PIN first.
    lists(&bench, "Ausschalten", &menu);
    bench.daemon.feed("1>111");
    reads(&bench, "Falsche PIN Noch 0:0");
    reads(&bench, "PIN *");
    bench.daemon.feed(">>1>11");
    selects(&bench, "einstellungen/luefter");
    bench.daemon.feed("1>1");
    eventually(|| holds(&bench, "fan", "Stark\n"));

    // The update, during which somebody tries to power off.
    bench.daemon.feed(">1");
    reads(&bench, "Update installieren?");
    bench.daemon.feed(">1");
    reads(&bench, "Nicht ausschalten");
    reads(&bench, "40%");
    for key in ["enter", "enter long", "dial right", "enter"] {
        bench.lcdctl(&format!("press {key}"));
    }
    write(&bench.bus.file("go"), "");
    reads(&bench, "Update fertig ✓");
    bench.daemon.feed("1");

    let mut alarm = start_unit(&bench.bus, "nas-alarm@.service");
    reads(&bench, "Platte 2 ist defekt");
    assert!(!alarm.output().contains("gelesen"));
    bench.daemon.feed("1");
    assert!(alarm.succeeds().contains("Meldung gelesen"));

    reads(&bench, "Bereit");
    bench.daemon.feed("l1");
    reads(&bench, "Jetzt ausschalten?");
    assert!(!bench.bus.file("told").exists());
    bench.daemon.feed(">1");
    eventually(|| holds(&bench, "told", "poweroff\n"));

    drop(menu);
    bench.reboot();
    let _menu = start_unit(&bench.bus, "lcdbus-menu.service.d/nas.conf");
    eventually(|| holds(&bench, "fan", "Stark\nStark\n"));
}
