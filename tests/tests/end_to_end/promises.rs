//! What programs and files that were written for an earlier release rely on.

use std::collections::BTreeSet;

use clap::CommandFactory;
use lcdbus_tests::{Bench, Process, eventually, program, repository};
use roxmltree::{Document, Node, ParsingOptions};

use crate::{AGM2004, DIMMED, MENU_KEYS, UC1608, lists};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(repository().join("tests/fixtures").join(name)).unwrap()
}

/// Each command, flag and choice of value, and the place of each positional argument.
fn command_line_names(prefix: &str, command: &clap::Command) -> Vec<String> {
    let path = format!("{prefix}{}", command.get_name());
    let mut names = vec![path.clone()];
    for (place, positional) in (1..).zip(command.get_positionals()) {
        names.push(format!("{path} argument {place}"));
        for choice in positional.get_possible_values() {
            names.push(format!("{path} argument {place}={}", choice.get_name()));
        }
    }

    for argument in command.get_arguments() {
        names.extend(argument.get_short().map(|short| format!("{path} -{short}")));
        let Some(long) = argument.get_long() else { continue };
        if !argument.get_action().takes_values() {
            names.push(format!("{path} --{long}"));
            continue;
        }
        let aliases = argument.get_all_aliases().unwrap_or_default();
        names.extend(aliases.into_iter().chain([long]).map(|name| format!("{path} --{name}=")));
        let choices = argument.get_possible_values();
        names.extend(choices.iter().map(|choice| format!("{path} --{long}={}", choice.get_name())));
    }
    for inner in command.get_subcommands() {
        names.extend(command_line_names(&format!("{path} "), inner));
    }
    names
}

fn signature(member: Node) -> String {
    let attribute = |node: Node, name| node.attribute(name).unwrap_or_default().to_owned();
    let arguments = member.children().filter(|child| child.has_tag_name("arg"));
    let words = ["name", "type", "access"]
        .map(|name| attribute(member, name))
        .into_iter()
        .chain(arguments.flat_map(|arg| [attribute(arg, "direction"), attribute(arg, "type")]));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn bus_members(bench: &Bench, path: &str, interface: &str) -> Vec<String> {
    let introspect = ["introspect", "--xml-interface", "io.lcdbus1", path];
    let xml = Process::start(bench.bus.command("busctl").args(introspect)).succeeds();
    let options = ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = Document::parse_with_options(&xml, options).unwrap();
    let found = document.descendants().find(|node| node.attribute("name") == Some(interface));
    let members = found.unwrap().children().filter(Node::is_element);
    members
        .map(|member| format!("{interface} {} {}", member.tag_name().name(), signature(member)))
        .collect()
}

#[test]
fn every_released_member_command_and_flag_is_still_there() {
    let bench = Bench::with(UC1608, DIMMED);
    let names = [
        bus_members(&bench, "/io/lcdbus1/main", "io.lcdbus1.Display"),
        bus_members(&bench, "/io/lcdbus1", "org.freedesktop.DBus.ObjectManager"),
        bus_members(&bench, "/org/freedesktop/LogControl1", "org.freedesktop.LogControl1"),
        command_line_names("", &lcdbusd::Args::command()),
        command_line_names("", &lcdctl::Args::command()),
        command_line_names("", &lcdbus_lcdproc::Args::command()),
    ];
    let names: BTreeSet<String> = names.into_iter().flatten().collect();

    let released = ["names-1.txt", "names-2.txt", "names-3.txt"].map(fixture).concat();
    let lost: Vec<_> = released.lines().filter(|name| !names.contains(*name)).collect();
    assert!(lost.is_empty(), "{lost:#?}");
}

#[test]
fn programs_written_against_each_released_client_library_run() {
    for client in ["examples/client-1", "examples/client-2", "examples/client-3"] {
        let bench = Bench::with(UC1608, &format!("{DIMMED}{MENU_KEYS}"));
        Process::start(bench.bus.command(program(client)).arg(&bench.bus.address)).succeeds();
        assert!(bench.bus.busctl("get-property", &["Lines"]).succeeds().contains("done"));
    }
}

#[test]
fn a_configuration_of_the_second_release_opens_whole() {
    let mut bench = Bench::start(&fixture("config-1-second-release.toml"));

    bench.daemon.feed("1");
    bench.frame("main", |frame| {
        let expected = ["Beep Aus", "Mode Away", "Target 60.0C", "Light 100%"];
        let words = |row: &String| {
            row.trim_matches(['▶', '>', '▼', ' ']).split_whitespace().collect::<Vec<_>>().join(" ")
        };
        frame.rows.iter().map(words).eq(expected)
    });
    assert_eq!(bench.lcdctl("menu get setup/address"), "::1\n");
    assert_eq!(bench.lcdctl("--display oled menu get glow"), "40\n");
    assert!(!bench.daemon.errors().contains("WARN"), "{}", bench.daemon.errors());
}

#[test]
fn a_menu_file_of_the_first_format_opens_whole() {
    let mut bench = Bench::with(AGM2004, MENU_KEYS);
    std::fs::write(bench.bus.file("menu.toml"), fixture("menu-1.toml")).unwrap();
    let runner = bench.bus.lcdctl(&["menu", "run", "menu.toml"]);
    lists(&bench, "A-17", &runner);
    lists(&bench, "Away", &runner);

    bench.daemon.feed("11");
    bench.shows(&[
        "▶Beep            On",
        " Mode          Away",
        " Target       60.0C",
        " Reset             ▼",
    ]);
    eventually(|| match std::fs::read_to_string(bench.bus.file("beeped")) {
        Ok(told) if told == "setup/beep true Away\n" => Ok(()),
        other => Err(format!("{other:?}")),
    });
    assert_eq!(bench.lcdctl("menu get setup/network/pin"), "1234\n");
}

#[test]
fn a_configuration_of_the_third_release_opens_whole() {
    let bench = Bench::start(&fixture("config-1-third-release.toml"));

    bench.shows(&["Left           Right", "a   b"]);
    assert_eq!(bench.lcdctl("menu get size"), "12\n");
    assert_eq!(bench.lcdctl("--display tall region list").lines().count(), 21);
    for display in ["small", "tiny", "strip"] {
        bench.lcdctl(&format!("--display {display} flush"));
    }
    assert!(!bench.daemon.errors().contains("WARN"), "{}", bench.daemon.errors());
}

#[test]
fn a_menu_file_of_the_third_release_opens_whole() {
    let mut bench = Bench::with(AGM2004, MENU_KEYS);
    std::fs::write(bench.bus.file("menu.toml"), fixture("menu-1-third-release.toml")).unwrap();
    let runner = bench.bus.lcdctl(&["menu", "run", "menu.toml"]);
    lists(&bench, "Office", &runner);

    bench.daemon.feed("1");
    bench.shows(&[
        "▶Network     Office",
        " Size            12",
        " Later           --",
        " Work         Busy…▼",
    ]);
}

/// Each screen in the fixture is a line with a module and a page, and then the rows between bars.
#[test]
fn a_page_file_of_the_first_format_gives_its_screens() {
    let screens = fixture("pages-1-screens.txt");
    let file = repository().join("tests/fixtures/pages-1.toml");

    for module in [AGM2004, UC1608] {
        let bench = Bench::with(module, "");
        let runner = bench.bus.lcdctl(&["page", "run", file.to_str().unwrap()]);
        let lcd = lcdbus_tests::load::connect(&bench.bus);
        let of_module: Vec<&str> =
            screens.split("\n\n").filter_map(|screen| screen.strip_prefix(module)).collect();
        assert!(!of_module.is_empty());

        for screen in of_module {
            let (page, rows) = screen.trim().split_once('\n').unwrap();
            let expected = comparable(module, rows.lines().map(|row| row.trim_matches('|')));
            eventually(|| {
                lcd.show_page(page).map_err(|error| format!("{error} {}", runner.errors()))?;
                let lines = lcd.status().unwrap().lines;
                let shown = comparable(module, lines.iter().map(String::as_str));
                if shown == expected { Ok(()) } else { Err(format!("{page}: {lines:#?}")) }
            });
        }
    }
}

/// On dots only the words are promised, and not how the spare room is shared out.
fn comparable<'a>(module: &str, rows: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    match module {
        AGM2004 => rows.map(str::trim_end).collect(),
        _ => rows.flat_map(str::split_whitespace).collect(),
    }
}
