//! `lcdctl` takes input as other programs and people give it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};

use lcdbus_tests::{Bench, Process, program};

use crate::AGM2004;

#[test]
fn every_input_has_the_same_encodings() {
    let bench = Bench::with(AGM2004, "");
    let legacy = OsStr::from_bytes(b"f\xfcr");
    Process::start(bench.bus.command(program("lcdctl")).args(["text", "line0"]).arg(legacy))
        .succeeds();
    let utf16: Vec<u8> = "\u{feff}x\r\nöl\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    bench.bus.lcdctl(&["pipe", "line1"]).feed(utf16).succeeds();
    bench.bus.lcdctl(&["text", "line2", "-5°C", "line3", "-"]).feed(b"21\xb0C\n").succeeds();
    bench.shows(&["für", "öl", "-5°C", "21°C"]);
}

#[test]
fn a_pipe_shows_progress_before_its_line_ends() {
    let bench = Bench::with(AGM2004, "");
    let mut pipe = bench.bus.lcdctl(&["pipe", "line0"]);
    pipe.feed("10%\r20%\r30%");
    bench.shows(&["30%"]);
    pipe.feed("\x08\x085%");
    bench.shows(&["35%"]);

    let mut lost = bench.bus.lcdctl(&["pipe", "nowhere"]);
    lcdbus_tests::eventually(|| {
        lost.errors().contains("no region").then_some(()).ok_or("silence".into())
    });
    lost.fails(1);
}

#[test]
fn a_pipe_follows_dd() {
    let bench = Bench::with("hd44780-40x2", "");
    let mut dd = Command::new("dd")
        .args(["of=/dev/null", "bs=1", "status=progress"])
        .env("LC_ALL", "C")
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();

    let mut lcdctl = bench.bus.command(program("lcdctl"));
    let mut pipe = lcdctl.args(["pipe", "line0"]).stdin(dd.stderr.take().unwrap()).spawn().unwrap();
    // dd reports only as data passes.
    let input = std::cell::RefCell::new(dd.stdin.take().unwrap());
    bench.frame("main", |frame| {
        std::io::Write::write_all(&mut *input.borrow_mut(), b"x").unwrap();
        frame.rows[0].matches("bytes").count() == 1
    });
    drop(input);
    assert!(dd.wait().unwrap().success() && pipe.wait().unwrap().success());
}

#[test]
fn numbers_come_with_dashes_commas_and_ranges() {
    let bench = Bench::with("hd44780-8x2", "");
    for (words, row) in [
        ("bar line0 0,5", "████"),
        ("graph line0 50% -5% 100%", "     ▄ █"),
        ("graph line0 0,25 1,0", "      ▂█"),
        ("graph line0 -10 0 -2,5 10 --min -10 --max 10", "     ▄▃█"),
    ] {
        bench.lcdctl(words);
        bench.shows(&[row]);
    }

    for words in ["graph line0 0.1,0.4", "graph line0 0,1", "graph line0 1, 0", "bar line0 1,000"] {
        let refusal = bench.bus.lcdctl(&words.split(' ').collect::<Vec<_>>()).fails(1);
        assert!(refusal.contains("the comma in"), "{refusal}");
    }

    let mut bar = bench.bus.lcdctl(&["bar", "line0", "42"]);
    assert_eq!(bar.exit_code(), Some(0));
    assert!(bar.errors().contains("write 42%"));
}
