//! Real user ids on a bus that runs the shipped policy. The bus gets its names from files of
//! the test's own, so no account is made on the machine.

use std::os::unix::process::CommandExt;
use std::process::Command;

use lcdbus_tests::{Bench, Bus, Process, display, eventually, program, repository};

use crate::{AGM2004, DIMMED, KEYS};

/// User and group ids.
const DAEMON: (u32, u32) = (61_000, 61_000);
const ALICE: (u32, u32) = (61_001, 61_100);
const BOB: (u32, u32) = (61_002, 61_100);
const EVE: (u32, u32) = (61_003, 61_003);
const PASSWD: &str = "root:x:0:0::/:\nlcdbusd:x:61000:61000::/:\nalice:x:61001:61100::/:\nbob:x:61002:61100::/:\neve:x:61003:61003::/:\n";
const GROUP: &str = "root:x:0:\nlcdbusd:x:61000:\nlcdbus:x:61100:\neve:x:61003:\n";

/// The machine's own default policy for a system bus, and ours after it.
fn system_policy() -> String {
    let stock = std::fs::read_to_string("/usr/share/dbus-1/system.conf").unwrap();
    let default =
        stock.split_inclusive("</policy>").next().unwrap().split_once("<policy context").unwrap().1;
    format!(
        "<policy context{default}<include>{}</include>",
        repository().join("dbus/io.lcdbus1.conf").display()
    )
}

fn command(bus: &Bus, (user, group): (u32, u32), words: &str) -> Command {
    let mut words = words.split(' ');
    let mut command = bus.command(words.next().unwrap());
    command
        .args(words)
        .uid(user)
        .gid(group)
        .env("PATH", format!("{}:/usr/bin:/bin", bus.folder.path().display()));
    command
}

#[test]
#[ignore = "needs root and libnss-wrapper"]
fn members_may_write_and_others_only_introspect() {
    let accounts = tempfile::tempdir().unwrap();
    let bus = Bus::with_policy(&system_policy(), |command| {
        for (variable, text) in [("NSS_WRAPPER_PASSWD", PASSWD), ("NSS_WRAPPER_GROUP", GROUP)] {
            std::fs::write(accounts.path().join(variable), text).unwrap();
            command
                .env(variable, accounts.path().join(variable))
                .env("LD_PRELOAD", "libnss_wrapper.so");
        }
    });
    for name in ["lcdbusd", "lcdctl"] {
        std::fs::copy(program(name), bus.file(name)).unwrap();
    }
    bus.configure(display(
        "main",
        AGM2004,
        &format!("{DIMMED}{KEYS}hello = 'private'\ngoodbye = 'private'"),
    ));
    let simulate = "lcdbusd --system --config lcdbus.toml --simulate";
    assert!(
        Process::start(&mut command(&bus, ALICE, simulate))
            .fails(69)
            .contains("the bus refuses the name io.lcdbus1")
    );

    // Refused as a monitor, it falls back to listening for all signals as any program could.
    let [member, outsider] = [BOB, EVE]
        .map(|who| Process::start(&mut command(&bus, who, "dbus-monitor --system type='signal'")));
    for listener in [&member, &outsider] {
        listener.says("NameAcquired");
    }
    let daemon = Process::start(command(&bus, DAEMON, simulate).env("RUNTIME_DIRECTORY", ""));
    daemon.says("Paste");
    let mut bench = Bench { daemon, bus };
    let run = |who, words: &str| Process::start(&mut command(&bench.bus, who, words));

    for words in [
        "region define a 0 0 8 1",
        "glyph define @ 1 2",
        "text a private@ line1 shared",
        "page define p",
        "message private --ms 0",
    ] {
        run(ALICE, &format!("lcdctl {words}")).succeeds();
    }
    for words in [
        "text a x",
        "region define a 0 0 1 1",
        "region remove a",
        "page remove p",
        "message --close",
    ] {
        assert!(
            run(BOB, &format!("lcdctl {words}")).fails(1).contains("belongs to user 61001"),
            "{words}"
        );
    }
    assert!(run(BOB, "lcdctl glyph remove @").fails(1).contains("you have no glyph"));
    run(BOB, "lcdctl clear").succeeds();
    run(BOB, "lcdctl text line2 bob@").succeeds();
    run(ALICE, "lcdctl message --close").succeeds();
    bench.shows(&["private①", "", "bob@"]);
    run(BOB, "busctl set-property io.lcdbus1 /org/freedesktop/LogControl1 org.freedesktop.LogControl1 LogLevel s debug").fails(1);

    assert!(run(EVE, "lcdctl keys").fails(1).contains("sudo usermod -aG lcdbus"));
    let target = "io.lcdbus1 /io/lcdbus1/main io.lcdbus1.Display";
    for words in [
        format!("call {target} Clear"),
        format!("call {target} Screenshot"),
        format!("get-property {target} Lines"),
        format!("set-property {target} Power b false"),
    ] {
        assert!(run(EVE, &format!("busctl {words}")).fails(1).contains("Access denied"), "{words}");
    }
    assert!(
        run(EVE, "busctl introspect --xml-interface io.lcdbus1 /io/lcdbus1/main")
            .succeeds()
            .contains("SetText")
    );

    bench.daemon.feed("1");
    member.says("\"release\"");
    member.says("private");
    bench.daemon.signal("TERM").succeeds();
    eventually(|| {
        if outsider.output().matches("\"io.lcdbus1\"").count() == 2 {
            Ok(())
        } else {
            Err(outsider.output())
        }
    });
    assert!(!outsider.output().contains("/io/lcdbus1"), "{}", outsider.output());
}
