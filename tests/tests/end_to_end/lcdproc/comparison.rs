//! The same scripts to Debian's LCDd and to lcdbus-lcdproc.

use std::collections::BTreeSet;
use std::net::{Ipv4Addr, TcpListener};
use std::process::Command;

use lcdbus_tests::{LcdprocClient, Process, eventually};

use super::outside::unpacked;
use super::serve;
use crate::AGM2004;

const SCRIPT: &str = include_str!("../../../lcdproc/replies.txt");

/// Each is a screen's widgets, as their types and arguments. One with `>` is in the first.
const STILL: [&[&str]; 6] = [
    &["title Hello", "string 18 2 abcdef", "string 0 3 never", "string 1 9 never", "hbar 1 4 13"],
    &["title 12345678901234", "string 1 2 under", "string 3 2 {O \"V}", "string 1 3 a\\ b\"c d\""],
    &[
        "title {}",
        "scroller 1 2 5 2 m 1 abcde",
        "scroller 8 2 12 3 v 0 abcdefghijkl",
        "vbar 20 4 12",
    ],
    &[
        "scroller 1 1 5 1 h 0 abcdefghi",
        "scroller 5 2 2 2 h 1 never",
        "scroller 18 3 30 3 h 0 cut-off",
    ],
    &["frame 3 2 14 4 12 3 v 0", ">title T", ">string 2 2 in", ">string 1 4 never", ">hbar 1 3 8"],
    &["frame 2 2 9 3 8 9 h 1", ">string 1 2 {wider than its frame}", ">scroller 1 1 5 1 h 0 out"],
];
/// With the number of pictures that each goes through.
const MOVING: [(&[&str], usize); 5] = [
    (&["title abcdefghijklmnopq"], 4),
    (&["scroller 2 1 6 1 h 2 abcdefgh"], 4),
    (&["scroller 2 1 7 1 m 2 abcdefgh"], 11),
    (&["scroller 1 1 3 2 v 2 aaabbbcccdd"], 3),
    (&["frame 3 2 8 3 6 4 v 2", ">string 1 1 one", ">string 2 2 two", ">hbar 1 4 8"], 3),
];

struct Lcdd {
    process: Process,
    port: u16,
    _folder: tempfile::TempDir,
}

impl Lcdd {
    fn start() -> Self {
        let root = unpacked().join("debian");
        let folder = tempfile::tempdir().unwrap();
        let port =
            TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap().port();
        let drivers = root.join("drivers");
        let config = folder.path().join("LCDd.conf");
        let settings = format!(
            "[server]\nDriverPath={}/\nDriver=text\nBind=127.0.0.1\nPort={port}\nServerScreen=blank\nHeartbeat=off\nHello=\" \"\n[text]\nSize=20x4\n",
            drivers.display()
        );

        std::fs::write(&config, settings).unwrap();
        let mut command = Command::new("stdbuf");
        command.arg("-oL").arg(root.join("usr/sbin/LCDd")).arg("-f").arg("-c").arg(config);
        Self { process: Process::start(&mut command), port, _folder: folder }
    }
}

/// The pictures that are not blank, in a text of rows between two `edge`s, four to a picture.
fn pictures(output: &str, edge: char) -> BTreeSet<Vec<String>> {
    let rows: Vec<String> = output
        .lines()
        .filter_map(|line| line.strip_prefix(edge)?.strip_suffix(edge))
        // LCDd's text driver has only ASCII for its blocks and bars.
        .map(|row| row.replace(['█', '▌', '▄', '|'], "#").replace("---", "###").replace("--", "##"))
        .collect();
    let pictures = rows.chunks_exact(4).map(<[String]>::to_vec);
    pictures.filter(|rows| !rows.concat().trim().is_empty()).collect()
}

fn script_of(widgets: &[&str]) -> String {
    let commands = widgets.iter().enumerate().map(|(id, widget)| {
        let (of_type, arguments) = widget.trim_start_matches('>').split_once(' ').unwrap();
        let place = if widget.starts_with('>') { " -in 0" } else { "" };
        format!("widget_add s {id} {of_type}{place}\nwidget_set s {id} {arguments}\n")
    });
    let commands: String = commands.collect();
    format!(
        "hello\nscreen_add s\nscreen_set s -priority hidden\n{commands}screen_set s -priority info"
    )
}

#[test]
#[ignore = "needs LCDBUS_LCDPROC"]
fn the_replies_agree_but_for_the_wording_of_errors() {
    let ((_bench, server), lcdd) = (serve(AGM2004, ""), Lcdd::start());
    let mut clients = [lcdd.port, server.port].map(LcdprocClient::connect);
    for client in &mut clients {
        let early = client.ask("screen_add s\nnonsense\nnoop\ninfo\nhello");
        assert_eq!(early[..4], ["huh?"; 4]);
    }
    for line in SCRIPT.lines().filter(|line| !line.starts_with('#')) {
        let [theirs, ours] = clients.each_mut().map(|client| client.ask(line));
        assert_eq!(ours, theirs, "{line}");
    }
}

#[test]
#[ignore = "needs LCDBUS_LCDPROC"]
fn the_text_agrees_in_every_picture() {
    for (widgets, count) in STILL.map(|widgets| (widgets, 1)).into_iter().chain(MOVING) {
        let ((bench, server), lcdd) = (serve(AGM2004, ""), Lcdd::start());
        let mut clients = [lcdd.port, server.port].map(LcdprocClient::connect);
        let [theirs, ours] = clients.each_mut().map(|client| client.ask(script_of(widgets)));
        assert_eq!(ours, theirs);
        let mut ours = BTreeSet::new();
        eventually(|| {
            let theirs = pictures(&lcdd.process.output(), '|');
            ours.extend(pictures(&bench.lcdctl("status"), '│'));
            let agree = theirs.len() == count && ours == theirs;
            agree.then_some(()).ok_or(format!("{widgets:?}\nLCDd: {theirs:#?}\nours: {ours:#?}"))
        });
    }
}
