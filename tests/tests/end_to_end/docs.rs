//! The examples in the manual are run, in the blocks that they are printed in.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use lcdbus_tests::{Bench, Bus, Process, program, repository};

use crate::{AGM2004, DIMMED, NEGATIVE_UC1608};

const NOBODY: u32 = 65534;

fn read(file: &str) -> String {
    std::fs::read_to_string(repository().join(file)).unwrap()
}

pub fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = read(&format!("docs/{page}.md"));
    let blocks: Vec<String> = text
        .split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect();
    assert!(!blocks.is_empty(), "{page} has no {language}");
    blocks
}

fn shell(bench: &Bench, script: &str) -> Process {
    let path = format!("{}:/usr/bin:/bin", program("lcdctl").parent().unwrap().display());
    Process::start(bench.bus.command("sh").args(["-ec", script]).env("PATH", path))
}

#[test]
fn every_configuration_is_valid() {
    let bus = Bus::start();
    let packaged = read("packaging/lcdbus.toml");
    let uncommented =
        packaged.lines().flat_map(|line| [line.strip_prefix('#').unwrap_or(line), "\n"]).collect();
    let printed = ["install", "wiring", "configuration", "keys", "menus", "appliance"]
        .into_iter()
        .flat_map(|page| blocks(page, "toml"));

    for (config, has_display) in
        printed.chain([uncommented]).map(|config| (config, true)).chain([(packaged, false)])
    {
        bus.configure(&config);
        assert_eq!(
            Process::start(bus.daemon().arg("--check")).succeeds().starts_with("main: "),
            has_display,
            "{config}"
        );
    }
}

#[test]
fn the_commands_of_the_reference_pages_work() {
    for (page, module) in [("api", AGM2004), ("menus", AGM2004), ("lcdctl", NEGATIVE_UC1608)] {
        let bench = Bench::with(module, DIMMED);
        std::fs::copy(repository().join("docs/character.png"), bench.bus.file("logo.png")).unwrap();
        shell(&bench, &blocks(page, "sh").concat()).succeeds();
    }
}

#[test]
fn the_shell_and_rust_examples_of_the_install_page_show_their_text() {
    let bench = Bench::with(AGM2004, "");
    shell(&bench, &blocks("install", "sh").concat()).succeeds();
    bench.frame("main", |frame| {
        frame.rows[0].starts_with("Grüße 21°C")
            && frame.rows[1].starts_with("Disk ")
            && frame.rows[1].contains('%')
    });
    bench.lcdctl("clear");
    assert_eq!(blocks("install", "rust"), [read("client-lib/examples/status.rs")]);
    Process::start(&mut bench.bus.command(program("examples/status"))).succeeds();
    bench.shows(&["Boiler      61°C"]);
}

#[test]
#[ignore = "needs python3-dbus"]
fn the_python_example_shows_its_text() {
    let bench = Bench::with(AGM2004, "");
    Process::start(
        bench.bus.command("/usr/bin/python3").args(["-c", &blocks("install", "python").concat()]),
    )
    .succeeds();
    bench.shows(&["Hello from Python", "██████████"]);
}

#[test]
fn the_test_of_a_panel_passes_with_no_root_and_fails_for_a_wrong_text() {
    let script = blocks("testing", "sh").concat();
    let wrong =
        script.replace("expect \"Backup done\"", "expect Nothing").replace("seq 100", "seq 20");

    for (script, exit_code) in [(script, 0), (wrong, 1)] {
        // That user may not be able to reach the folder of the build.
        let folder = tempfile::tempdir().unwrap();
        std::fs::set_permissions(&folder, PermissionsExt::from_mode(0o777)).unwrap();
        for name in ["lcdbusd", "lcdctl"] {
            std::fs::copy(program(name), folder.path().join(name)).unwrap();
        }

        let mut command = Command::new("dbus-run-session");
        command.args(["--", "sh", "-c", &script]).current_dir(&folder).env_clear();
        command.env("PATH", format!("{}:/usr/bin:/bin", folder.path().display()));
        if nix::unistd::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }

        let mut test = Process::start(&mut command);
        assert_eq!(test.exit_code(), Some(exit_code), "{}{}", test.output(), test.errors());
        assert_eq!(folder.path().join("panel.png").exists(), exit_code == 0);
    }
}

#[test]
fn each_symbol_of_the_manual_has_a_shape() {
    let api = read("docs/api.md");
    let table = api.split("### Symbols").nth(1).unwrap().split("\n## ").next().unwrap();
    let rows = table.lines().filter(|line| line.starts_with('|'));
    let symbols: String = rows.flat_map(str::chars).filter(|symbol| !symbol.is_ascii()).collect();
    assert!("📶💾🖥🌐🔌📦🖨⚠".chars().all(|symbol| symbols.contains(symbol)));

    let bench = Bench::with(NEGATIVE_UC1608, "font = '6x8'\nfont-files = []");
    bench.lcdctl("region define all 0 0 40 8 --overflow wrap");
    bench.lcdctl(&format!("text all {symbols}"));
    let lines = lcdbus_tests::load::connect(&bench.bus).status().unwrap().lines;
    assert_eq!(lines.concat().replace(' ', ""), symbols);
}
