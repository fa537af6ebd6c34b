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
        names.push(format!("{path} --{long}="));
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

    let released = fixture("names-1.txt") + &fixture("names-2.txt");
    let lost: Vec<_> = released.lines().filter(|name| !names.contains(*name)).collect();
    assert!(lost.is_empty(), "{lost:#?}");
}

#[test]
fn programs_written_against_each_released_client_library_run() {
    for client in ["examples/client-1", "examples/client-2"] {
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
