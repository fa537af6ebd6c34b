//! What makes a page change between its readings: keys, pop-ups and pictures.

use lcdbus_tests::{Bench, eventually};

use crate::pages::{run, write};
use crate::{AGM2004, KEYS};

fn presses(bench: &Bench) -> String {
    std::fs::read_to_string(bench.bus.file("presses")).unwrap_or_default()
}

#[test]
fn a_key_runs_its_command_only_while_its_page_is_on_view() {
    let mut bench = Bench::with(AGM2004, KEYS);
    let pages = run(
        &bench,
        r#"
        source.presses = { command = "cat presses", interval = 3600 }
        [page.one]
        dwell-ms = 600000
        on.enter = "printf 1 >>presses"
        on.dial.right = "printf r >>presses"
        on.nokey = "true"
        rows = ["one {{ presses }}"]
        [page.two]
        dwell-ms = 600000
        on.enter = "printf 2 >>presses; echo oops >&2; exit 1"
        rows = ["two"]"#,
    );
    write(&bench, "presses", "");
    pages.says("the display has no key \"nokey\"; it has dial, enter");
    bench.lcdctl("page show one");
    bench.frame("main", |frame| frame.rows[0].starts_with("one"));

    // The source is read again at once, though its interval is an hour.
    bench.daemon.feed("1");
    bench.shows(&["one 1"]);

    // The dial also turns the page. What showed before that counts.
    bench.daemon.feed(">");
    bench.shows(&["two"]);
    eventually(|| if presses(&bench) == "1r" { Ok(()) } else { Err(presses(&bench)) });
    bench.daemon.feed("1");
    pages.says("it has failed with \"oops\"");

    bench.lcdctl("message Cover --tag cover --ms 600000");
    bench.frame("main", |frame| frame.rows.concat().contains("Cover"));
    let mut keys = bench.bus.lcdctl(&["keys"]);
    bench.bus.has_listener("Key", &keys);
    bench.daemon.feed("1");
    keys.says("enter press");
    keys.signal("TERM");
    bench.lcdctl("message Gone --tag cover --ms 1");
    bench.lcdctl("page show one");
    bench.frame("main", |frame| frame.rows[0].starts_with("one"));
    bench.daemon.feed("1");
    bench.shows(&["one 1r21"]);
}

#[test]
fn a_change_of_a_source_pops_up_and_goes_by_itself() {
    let bench = Bench::with(AGM2004, "");
    write(&bench, "level", "10\n");
    write(
        &bench,
        "pages.toml",
        r#"interval = 3600
        source.level.follow = "tail -f level"
        page.home.rows = ["Level {{ level }}"]
        page.pop = { when = "changed('level') < 2", priority = 1, rows = ["New {{ level }}"] }"#,
    );
    let _pages = bench.bus.lcdctl(&["page", "run", "pages.toml"]);
    bench.shows(&["Level 10"]);
    assert!(!bench.daemon.output().contains("New"));

    let level = std::fs::OpenOptions::new().append(true).open(bench.bus.file("level"));
    std::io::Write::write_all(&mut level.unwrap(), b"20\n").unwrap();
    bench.daemon.says("New 20");
    bench.shows(&["Level 20"]);
}

#[test]
fn a_picture_is_read_again_when_its_path_or_its_file_changes() {
    let bench = Bench::with("st7920-128x64", "");
    let corners = |expected: [bool; 2]| {
        bench.frame("main", |frame| {
            let dots = frame.dots();
            [(2, 34), (61, 93)].map(|(y, x)| dots[y].as_bytes()[x] == b'#') == expected
        })
    };
    write(&bench, "a.pbm", "P1 2 2 1 0 0 0");
    write(&bench, "b.pbm", "P1 2 2 0 0 0 1");
    write(&bench, "n", "a");
    let pages = run(&bench, "page.home.rows = [{ image = '{{ n }}.pbm' }]");

    corners([true, false]);
    write(&bench, "n", "b");
    corners([false, true]);
    write(&bench, "b.pbm", "P1 2 2 1 0 0 1");
    corners([true, true]);
    write(&bench, "b.pbm", "no picture");
    corners([false, false]);
    pages.says("the picture \"b.pbm\" is missing");
}
