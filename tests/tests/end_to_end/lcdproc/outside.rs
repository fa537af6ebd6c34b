//! Other people's clients, which `tests/lcdproc/fetch` puts into the folder `LCDBUS_LCDPROC`.

use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::sync::mpsc;

use lcdbus_tests::{LcdprocServer, PATIENCE, Process, eventually, repository};

use super::serve;
use crate::{AGM2004, MENU_KEYS, UC1608, lists};

const EVERY_SCREEN: [&str; 15] =
    ["C", "P", "G", "L", "M", "S", "D", "I", "B", "T", "O", "U", "K", "N", "A"];

pub fn unpacked() -> PathBuf {
    std::env::var_os("LCDBUS_LCDPROC")
        .expect("run tests/lcdproc/fetch, and set LCDBUS_LCDPROC")
        .into()
}

/// A port that leads one client to `server`, and each line that the server sends it.
fn tap(server: &LcdprocServer) -> (u16, mpsc::Receiver<String>) {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let (port, (sender, lines)) = (listener.local_addr().unwrap().port(), mpsc::channel());
    let upstream = TcpStream::connect((Ipv4Addr::LOCALHOST, server.port)).unwrap();

    std::thread::spawn(move || {
        let (mut client, _) = listener.accept().unwrap();
        let mut from = client.try_clone().unwrap();
        let mut to = upstream.try_clone().unwrap();
        std::thread::spawn(move || std::io::copy(&mut from, &mut to));
        for line in BufReader::new(upstream).lines().map_while(Result::ok) {
            let _ = (client.write_all(format!("{line}\n").as_bytes()), sender.send(line));
        }
    });
    (port, lines)
}

#[test]
#[ignore = "needs LCDBUS_LCDPROC"]
fn lcdproc_shows_every_screen_with_no_error() {
    for module in [AGM2004, "hd44780-16x2", UC1608] {
        let (bench, server) = serve(module, "");
        let (port, lines) = tap(&server);
        std::fs::write(bench.bus.file("lcdproc.conf"), "[Iface]\nInterface0=lo\n").unwrap();

        let mut command = bench.bus.command(unpacked().join("debian/usr/bin/lcdproc"));
        command.args(["-f", "-c", "lcdproc.conf", "-s", "127.0.0.1", "-p", &port.to_string()]);
        let _lcdproc = Process::start(command.args(EVERY_SCREEN));
        let mut seen = std::collections::BTreeSet::new();

        while seen.len() < EVERY_SCREEN.len() {
            let line = lines.recv_timeout(PATIENCE).unwrap();
            assert!(!line.starts_with("huh?"), "{module}: {line}");
            if let Some(screen) = line.strip_prefix("listen ") {
                seen.insert(screen.to_owned());
                bench.frame("main", |frame| !frame.rows.concat().trim().is_empty());
                bench.lcdctl("page next");
            }
        }
        assert_eq!(server.process.errors().lines().count(), 1, "{}", server.process.errors());
    }
}

/// lcdexec misses the end of a command that is over before it has noted its start.
const COMMANDS: &str = r#"[lcdexec]
Shell=/bin/sh
DisplayName=Tools
[MainMenu]
Entry=Adjust
Entry=Write
[Write]
Exec="echo done >written; /bin/sleep 1"
Feedback=yes
[Adjust]
Exec=true
Parameter=LEVEL
Parameter=COLOUR
[LEVEL]
Type=slider
Value=5
[COLOUR]
Type=ring
String=red
String=green
"#;

#[test]
#[ignore = "needs LCDBUS_LCDPROC"]
fn lcdexec_runs_a_command_from_key_presses() {
    let (mut bench, server) = serve(AGM2004, MENU_KEYS);
    std::fs::write(bench.bus.file("lcdexec.conf"), COMMANDS).unwrap();
    let mut command = bench.bus.command(unpacked().join("debian/usr/bin/lcdexec"));
    let port = server.port.to_string();
    let lcdexec =
        Process::start(command.args(["-f", "-c", "lcdexec.conf", "-a", "127.0.0.1", "-p", &port]));

    lists(&bench, "Write", &lcdexec);
    bench.daemon.feed("111 1>>1 >1>1".replace(' ', ""));
    bench.shows(&[" LEVEL             7", "▶COLOUR        green", " Apply!", " ← Back"]);
    // Whatever the server, lcdexec 0.5.9 never runs a command that has parameters.
    bench.daemon.feed(">>1>1");
    bench.frame("main", |frame| frame.rows.concat().contains("finished"));
    assert_eq!(std::fs::read_to_string(bench.bus.file("written")).unwrap(), "done\n");
    assert!(!lcdexec.errors().contains("huh?"), "{}", lcdexec.errors());
}

#[test]
#[ignore = "needs LCDBUS_LCDPROC"]
fn pylcddc_shows_every_type_of_widget() {
    let (bench, server) = serve(AGM2004, "");
    let mut command = bench.bus.command(unpacked().join("python/bin/python"));
    command.arg(repository().join("tests/lcdproc/pylcddc_client.py")).arg(server.port.to_string());

    let mut client = Process::start(&mut command);
    client.says("showing");
    eventually(|| {
        let status = bench.lcdctl("status");
        let rows = [
            "██ Hello ████████▀▀",
            "\"5 $\" ▶ inner    ▄▄",
            "scroller       ▃ █  ",
            "██▌            █ ▀▀",
        ];
        rows.iter().all(|row| status.contains(row)).then_some(()).ok_or(status)
    });
    client.succeeds();
    bench.shows(&[]);
}
