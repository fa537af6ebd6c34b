//! The release build of the LCDproc server, in front of the daemon of `latency`.

use std::io::Write;
use std::net::Shutdown;
use std::thread::sleep;
use std::time::Duration;

use lcdbus_emulator::Time;
use lcdbus_tests::LcdprocServer;

use crate::daemon::usage;
use crate::latency::{ROUNDS, start};
use crate::{median, milliseconds};

/// One of the protocol's frames.
const PAUSE: Duration = Duration::from_millis(125);
const IDLE_SPAN: Duration = Duration::from_secs(30);
const SCREEN: &str = "screen_add s\nwidget_add s w string\nwidget_set s w 1 1 -";

pub fn measure() {
    let (bus, board, time) = start("refresh-seconds = 0");
    let server = LcdprocServer::start(&bus);
    let mut client = server.client();
    client.tell(SCREEN).hears("listen s");

    let mut digit = 0;
    let mut report = |circumstances: &str| {
        let round = |_| {
            digit ^= 1;
            let began = time.now();
            let line = format!("widget_set s w 1 1 {digit}\n");
            client.stream.write_all(line.as_bytes()).unwrap();
            sleep(PAUSE);
            Duration::from_nanos(board.tally().ram_written_at - began)
        };
        sleep(PAUSE);
        let times: Vec<Duration> = (0..ROUNDS).map(round).collect();
        let longest = milliseconds(*times.iter().max().unwrap());
        println!("  {circumstances}: median {}, at most {longest}", milliseconds(median(times)));
    };

    println!("From widget_set to one changed cell on the glass, {ROUNDS} times");
    report("alone");
    let before = usage(&server.process, "").1;
    sleep(IDLE_SPAN);

    let wake_ups = usage(&server.process, "").1 - before;
    let memory = server.process.memory("VmRSS");
    let mut flooding = server.client();
    flooding.tell(format!("{SCREEN}\nscreen_set s -priority background"));

    let mut stream = flooding.stream.try_clone().unwrap();
    let lines = "widget_set s w 1 1 x\n".repeat(999);
    std::thread::spawn(move || while stream.write_all(lines.as_bytes()).is_ok() {});
    report("beside a client that floods and never reads");
    flooding.stream.shutdown(Shutdown::Both).unwrap();
    println!("  idle for {IDLE_SPAN:?}: {wake_ups} wake-ups, {memory} KiB");
}
