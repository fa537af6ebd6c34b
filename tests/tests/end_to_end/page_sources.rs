//! The keys of a source, and what the log says of one that is missing.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use lcdbus_tests::Bench;

use crate::AGM2004;
use crate::pages::{run, write};

#[test]
fn each_format_gives_its_value() {
    let bench = Bench::with(AGM2004, "");
    let _pages = run(
        &bench,
        r#"
        source.text = { command = "echo 007", format = "text" }
        source.keys = { command = "echo 'A=\"x y\"'; echo 'b.c: 2'", format = "keys" }
        source.lines = { command = "echo 1; echo; echo 2", format = "lines" }
        source.many = { command = "echo '{\"n\": 4}'; echo '{\"n\": 5}'", format = "json-lines" }
        source.spread = { follow = "printf '{\n\"a\": 1\n}\n'; exec sleep 600", format = "json" }
        source.progress.follow = "printf '10%%\\r20%%\\r'; exec sleep 600"
        page.home.rows = [
            "{{ text }} {{ text == 7 }}",
            "{{ keys.A }} {{ keys['b.c'] * 2 }}",
            "{{ lines | sum }} {{ many | sum(attribute='n') }}",
            "{{ spread.a }} {{ progress }}",
        ]"#,
    );
    bench.shows(&["007 false", "x y 4", "3 9", "1 20%"]);
}

#[test]
fn the_log_names_the_key_that_would_help() {
    let bench = Bench::with(AGM2004, "");
    let pages = run(
        &bench,
        r#"
        source.count.command = "grep -c x /dev/null"
        source.zero = { command = "grep -c x /dev/null", ok-status = [0, 1] }
        source.slow = { command = "sleep 600", timeout = 0.2 }
        source.raw.command = "echo '{\"a\": 1}'"
        source.json = { command = "echo '{\"alpha\": 1}'", json = true }
        source.typo = { command = "no-such-program", ok-status = "any" }
        source.silent.follow = "sleep 600"
        page.home.rows = ["{{ count }} {{ zero }} {{ slow }} {{ raw.a }} {{ json.alhpa }}", "{{ typo }} {{ silent }}"]"#,
    );

    bench.shows(&["-- 0 -- -- --", "-- --"]);
    for remedy in [
        "set ok-status = [0, 1]",
        "set timeout",
        "not found",
        "--line-buffered",
        "format = \"json\"",
        "it has \"alpha\"",
    ] {
        pages.says(remedy);
    }
}

#[test]
fn a_source_that_fails_at_first_does_not_wait_for_its_interval() {
    let bench = Bench::with(AGM2004, "");
    write(
        &bench,
        "pages.toml",
        "interval = 600\nsource.late.command = 'cat late'\npage.home.rows = ['{{ late }}']",
    );
    let _pages = bench.bus.lcdctl(&["page", "run", "pages.toml"]);

    bench.shows(&["--"]);
    write(&bench, "late", "here");
    bench.shows(&["here"]);
}

#[test]
fn a_source_that_has_gone_silent_is_missing_after_its_max_age() {
    let bench = Bench::with(AGM2004, "");
    write(&bench, "old", "21");
    let old = std::fs::File::options().write(true).open(bench.bus.file("old")).unwrap();
    old.set_modified(UNIX_EPOCH).unwrap();
    let pages = run(
        &bench,
        r#"
        source.old = { file = "old", max-age = 600 }
        source.once = { follow = "echo 5; exec sleep 600", max-age = 0.5 }
        page.home.rows = ["{{ old }} {{ once }}"]"#,
    );

    pages.says("once is missing: nothing new has come for 0.5 s");
    bench.shows(&["-- --"]);
    old.set_modified(SystemTime::now() + Duration::from_secs(86_400)).unwrap();
    assert_eq!(
        bench.bus.lcdctl(&["readings", "--file", "pages.toml", "{{ old }}"]).succeeds(),
        "--\n"
    );
    write(&bench, "old", "22");
    bench.shows(&["22 --"]);
}

#[test]
fn readings_knows_the_sources_of_a_file() {
    let bench = Bench::with(AGM2004, "");
    write(&bench, "house", r#"{"living room": {"t": "21.50"}}"#);
    write(&bench, "pages.toml", "source.house = { file = 'house', json = true }");

    let list = bench.lcdctl("readings --file pages.toml");
    let line = list.lines().find_map(|line| line.strip_prefix("{{ house['living room'].t }}"));
    assert_eq!(line.map(str::trim), Some("21.50"), "{list}");

    let doubled = ["readings", "--file", "pages.toml", "{{ house['living room'].t * 2 }}"];
    assert_eq!(bench.bus.lcdctl(&doubled).succeeds(), "43\n");
}
