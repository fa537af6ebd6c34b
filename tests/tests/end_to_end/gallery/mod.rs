//! The files of the gallery, with samples for their values, on each size that they are made for.

mod servers;

use lcdbus_tests::gallery::{self, FILES, MODULES};
use lcdbus_tests::{Bench, Bus, Process, eventually, program};

/// The text of each page that has a turn.
const SCREENS: &str = include_str!("screens.txt");

/// The module as `--example` has it, with one key.
fn with_example(module: &str) -> Bench {
    let bus = Bus::start();
    let config =
        Process::start(bus.command(program("lcdbusd")).args(["--example", module])).succeeds();
    Bench::on(
        bus,
        &format!("{config}\n[display.main.keys]\nenter = {{ line = 'GPIO26', active-low = true }}"),
    )
}

fn run_with_samples(bench: &Bench, name: &str) -> Process {
    let file = gallery::write_with_samples(&bench.bus.file(""), name, &gallery::text_of(name));
    let mut command = bench.bus.command(program("lcdctl"));
    Process::start(command.args(["page", "run"]).arg(file).env("TZ", "UTC"))
}

/// The words of each line that has any, as `Lines` has them.
fn words_on(bench: &Bench, page: &str) -> String {
    let _ = bench.bus.lcdctl(&["page", "show", page]).exit_code();
    let status = lcdbus_tests::load::connect(&bench.bus).status().unwrap();
    let lines =
        status.lines.iter().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let lines: Vec<String> = lines.filter(|line| !line.is_empty()).collect();
    format!("{}: {}", status.page, lines.join(" | "))
}

/// Each of `screens` is the name of a page, a colon, and its words.
#[track_caller]
fn has_screens(bench: &Bench, pages: &Process, screens: &[&str]) {
    for expected in screens {
        eventually(|| match words_on(bench, expected.split(':').next().unwrap()) {
            shown if shown == *expected => Ok(()),
            shown => Err(format!("it shows\n{shown}\nand not\n{expected}\n{}", pages.errors())),
        });
    }
}

fn pages_with_content(bench: &Bench) -> Vec<String> {
    let pages = lcdbus_tests::load::connect(&bench.bus).pages().unwrap();
    pages.into_iter().filter(|page| page.filled).map(|page| page.name).collect()
}

#[test]
fn each_file_has_its_screens_on_each_size() {
    for module in MODULES {
        let bench = with_example(module);
        for name in FILES {
            let mut pages = run_with_samples(&bench, name);
            let heading = format!("{name} on {module}\n");
            let block =
                SCREENS.split("\n\n").find_map(|block| block.strip_prefix(&heading)).unwrap();
            let screens: Vec<&str> = block.lines().collect();
            has_screens(&bench, &pages, &screens);
            assert_eq!(pages_with_content(&bench).len(), screens.len(), "{heading}");

            pages.signal("TERM").succeeds();
            assert_eq!(pages.errors(), "", "{heading}");
            eventually(|| {
                if pages_with_content(&bench).is_empty() { Ok(()) } else { Err(heading.clone()) }
            });
        }
    }
}

#[test]
fn the_default_shows_a_long_address_whole_and_still_on_a_16x2() {
    let bench = with_example("hd44780-16x2");
    let _pages = run_with_samples(&bench, "default");

    // Its region has the whole row, so there is nothing to scroll.
    bench.frame("main", |frame| frame.rows[1] == "192.168.178.123 ");
    let regions = lcdbus_tests::load::connect(&bench.bus).regions().unwrap();
    assert!(regions.iter().any(|region| region.name == "home.2.1" && region.width == 16 * 5));
}
