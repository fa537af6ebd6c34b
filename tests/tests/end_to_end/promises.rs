//! What programs written against the first release rely on.

use std::collections::BTreeSet;

use clap::CommandFactory;
use lcdbus_tests::{Bench, Process, program};
use roxmltree::{Document, Node, ParsingOptions};

use crate::{DIMMED, UC1608};

/// Each command, flag and choice of value, and the place of each positional argument.
fn command_line_names(prefix: &str, command: &clap::Command) -> Vec<String> {
    let path = format!("{prefix}{}", command.get_name());
    let mut names = vec![path.clone()];
    let positionals = command.get_positionals().enumerate();
    names.extend(positionals.map(|(index, _)| format!("{path} argument {}", index + 1)));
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
    ];
    let names: BTreeSet<String> = names.into_iter().flatten().collect();
    let released = include_str!("../../fixtures/names-1.txt").lines();
    let lost: Vec<_> = released.filter(|name| !names.contains(*name)).collect();
    assert!(lost.is_empty(), "{lost:#?}");
}

#[test]
fn a_program_written_against_the_first_client_library_runs() {
    let bench = Bench::with(UC1608, DIMMED);
    Process::start(bench.bus.command(program("examples/client-1")).arg(&bench.bus.address))
        .succeeds();
    assert!(bench.bus.busctl("get-property", &["Lines"]).succeeds().contains("done"));
}
