//! Having a test here also makes `cargo test` build the program for the end-to-end tests.

use std::process::Command;

#[test]
fn a_bad_command_line_exits_with_2_before_any_bus_is_tried() {
    for (arguments, complaint) in [
        ("texd line0 a", "a similar subcommand exists: 'text'"),
        ("backlight bright", "give a whole number from 0 to 100, or on or off"),
        ("region define r 0 0 1 1 --align middle", "left, center, right, split, columns]"),
        ("text line0 Hello World", "in quotes: lcdctl text line0 \"Hello World\""),
        ("text line0 a line1 b --algin right", "a similar argument exists: '--align'"),
        ("graph line0 5 --min 3", "make --max the greater"),
        ("--session clear", "cannot be used with"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
        let output =
            command.args(["--address", "none:"]).args(arguments.split(' ')).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(complaint), "{arguments}: {said}");
    }
}
