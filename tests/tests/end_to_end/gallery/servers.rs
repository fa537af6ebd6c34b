//! The files of the gallery as they are shipped, but for their addresses, against servers on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::sync::{Arc, Mutex};

use lcdbus_tests::gallery::{self, samples};
use lcdbus_tests::{Bench, Process, eventually, program};
use serde_json::{Map, Value, json};

use super::{has_screens, with_example, words_on};
use crate::AGM2004;
use crate::pages::write;

const TOKEN: &str = "a-long-lived-token";

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

fn listens(port: u16, server: &Process) {
    eventually(|| TcpStream::connect(("127.0.0.1", port)).map_err(|_| server.errors()));
}

/// Runs a file with each text of `changes` replaced.
fn run(bench: &Bench, name: &str, changes: &[(&str, &str)], variables: &[(&str, &str)]) -> Process {
    let mut text = gallery::text_of(name);
    for (shipped, here) in changes {
        assert!(text.contains(shipped), "{shipped}");
        text = text.replace(shipped, here);
    }
    write(bench, "pages.toml", text);

    let mut command = bench.bus.command(program("lcdctl"));
    command.args(["page", "run", "pages.toml"]).env("TZ", "UTC").env("no_proxy", "*");
    Process::start(command.env_remove("XDG_RUNTIME_DIR").envs(variables.iter().copied()))
}

/// The name of the sample that answers a request, which is given in lower case.
fn sample_for(request: &str) -> Option<&'static str> {
    let has_token = request.contains(&format!("authorization: bearer {TOKEN}\r\n"));
    let asks_for_days =
        request.ends_with(r#"{"entity_id": "weather.forecast_home", "type": "daily"}"#);

    match request.split(" http/").next()? {
        "get /printer/objects/query?print_stats&virtual_sdcard&extruder&heater_bed" => {
            Some("moonraker")
        }
        _ if !has_token => None,
        "get /api/states/weather.forecast_home" => Some("weather"),
        "get /api/states/sensor.living_room_temperature" => Some("inside"),
        "get /api/states/binary_sensor.front_door" => Some("door"),
        "post /api/services/weather/get_forecasts?return_response" if asks_for_days => {
            Some("forecasts")
        }
        _ => None,
    }
}

fn read_request(stream: &TcpStream) -> String {
    let mut reader = BufReader::new(stream);
    let mut request = String::new();
    while !request.ends_with("\r\n\r\n") && reader.read_line(&mut request).unwrap() > 0 {}

    let mut request = request.to_lowercase();
    let length =
        request.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    reader.take(length.unwrap_or(0)).read_to_string(&mut request).unwrap();
    request
}

/// Answers with the samples, as Home Assistant and Moonraker would.
struct Http {
    address: String,
    answers: Arc<Mutex<Map<String, Value>>>,
    /// The arguments of every process, as they were during each request.
    arguments: Arc<Mutex<String>>,
}

impl Http {
    fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap().to_string();
        let server =
            Self { address, answers: Arc::new(Mutex::new(samples())), arguments: Arc::default() };
        let (answers, arguments) = (server.answers.clone(), server.arguments.clone());

        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let sample = sample_for(&read_request(&stream));
                for process in std::fs::read_dir("/proc").unwrap().flatten() {
                    let line = std::fs::read_to_string(process.path().join("cmdline"));
                    *arguments.lock().unwrap() += &line.unwrap_or_default();
                }

                let answer = sample.map(|name| answers.lock().unwrap()[name].to_string());
                let status = if answer.is_some() { "200 OK" } else { "401 Unauthorized" };
                let _ = write!(stream, "HTTP/1.0 {status}\r\n\r\n{}", answer.unwrap_or_default());
            }
        });
        server
    }
}

#[test]
#[ignore = "needs curl"]
fn the_house_has_local_weekdays_and_keeps_its_token_to_itself() {
    let (bench, server) = (with_example(AGM2004), Http::start());
    write(&bench, "header", format!("Authorization: Bearer wrong-{TOKEN}\n"));
    let changes = [
        ("homeassistant.local:8123", server.address.as_str()),
        ("/etc/lcdbus/home-assistant.header", "header"),
    ];
    let pages = run(&bench, "house", &changes, &[("LC_ALL", "de_DE.UTF-8")]);
    pages.says("error: 401");

    write(&bench, "header", format!("Authorization: Bearer {TOKEN}\n"));
    has_screens(
        &bench,
        &pages,
        &[
            "forecast: Montag ⛅19° 9° | Dienstag ☀23° 11° | Mittwoch ⛈21° 14° | Donnerstag 🌧16° 10°",
        ],
    );
    eventually(|| match words_on(&bench, "now") {
        words if words.ends_with("| 🏠21.5° 🚪 Door shut") => Ok(()),
        words => Err(words),
    });

    let arguments = server.arguments.lock().unwrap();
    assert!(arguments.contains(&server.address) && !arguments.contains(TOKEN));
    assert!(!pages.errors().contains(TOKEN));
}

#[test]
#[ignore = "needs curl"]
fn the_printer_says_when_it_will_end() {
    let (bench, server) = (with_example(AGM2004), Http::start());
    let pages = run(&bench, "printer", &[("localhost:7125", &server.address)], &[]);

    // 62 % have taken 6200 s.
    eventually(|| {
        let end = (std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() + 3800) / 60;
        let expected = format!("printing: 🖨 hinge | 62% ⚑{:02}:{:02} |", end / 60 % 24, end % 60);
        let words = words_on(&bench, "printing");
        if words.starts_with(&expected) { Ok(()) } else { Err(words + &expected) }
    });

    let set_state = |state| {
        server.answers.lock().unwrap()["moonraker"]["result"]["status"]["print_stats"]["state"] =
            json!(state);
    };
    set_state("paused");
    bench.frame("main", |frame| frame.rows[1].ends_with("Paused"));
    set_state("complete");
    bench.frame("main", |frame| frame.rows.concat().contains("Complete"));
    assert_eq!(pages.errors(), "");
}

#[test]
fn the_containers_come_from_json_lines() {
    let bench = with_example(AGM2004);
    let line =
        |name, state| json!({ "Names": name, "State": state, "Status": "Up" }).to_string() + "\n";
    write(&bench, "docker", "#!/bin/sh\ncat lines");
    std::fs::set_permissions(bench.bus.file("docker"), PermissionsExt::from_mode(0o755)).unwrap();
    let pages = run(
        &bench,
        "containers",
        &[(r#"["docker""#, r#"["./docker""#), ("interval = 10", "interval = 0.2")],
        &[],
    );

    bench.frame("main", |frame| frame.rows[1].contains("No answer"));
    write(&bench, "lines", line("web", "running") + &line("db", "exited"));
    has_screens(&bench, &pages, &["containers: 📦 Containers 1/2 | ✗ db | ✓ web"]);
    write(&bench, "lines", "");
    has_screens(&bench, &pages, &["containers: 📦 Containers 0/0 | No containers"]);
}

#[test]
#[ignore = "needs mosquitto and jq"]
fn one_value_of_a_shared_topic_shows_until_it_is_stale() {
    let bench = with_example("hd44780-16x2");
    let port = free_port();
    write(&bench, "mosquitto.conf", format!("listener {port} 127.0.0.1\nallow_anonymous true\n"));
    let broker =
        Process::start(bench.bus.command("/usr/sbin/mosquitto").args(["-c", "mosquitto.conf"]));
    listens(port, &broker);

    let address = format!("-h 127.0.0.1 -p {port}");
    let publish = |flags: &[&str], message: &str| {
        let mut command = bench.bus.command("mosquitto_pub");
        command.args(address.split(' ')).args(flags).args([
            "-t",
            "rtl_433/pi/events",
            "-m",
            message,
        ]);
        Process::start(&mut command).succeeds();
    };
    let shows_after = |messages: &[&str], expected: &str| {
        eventually(|| {
            messages.iter().for_each(|message| publish(&[], message));
            let words = words_on(&bench, "garden");
            if words.ends_with(expected) { Ok(()) } else { Err(words) }
        });
    };

    publish(&["-r"], r#"{"id": 42, "temperature_C": 99}"#);
    let mut pages = run(
        &bench,
        "mqtt",
        &[("-h localhost -p 1883", &address), ("max-age = 600", "max-age = 3")],
        &[],
    );
    let others = [r#"{"id": 7, "temperature_C": 99}"#, "no JSON", "5"];
    shows_after(&[&[r#"{"id": 42, "temperature_C": 12.44}"#], &others[..]].concat(), "| 12.4°C");
    shows_after(&others, "| --°C");
    assert!(!bench.daemon.output().contains("99.0"));

    // A kill would leave its subscriber running.
    pages.signal("TERM").succeeds();
}

/// Silence, with a title and an artist.
fn song(seconds: u32) -> Vec<u8> {
    const BYTES_A_SECOND: u32 = 8000;
    let chunk = |name: &str, body: &[u8]| {
        [name.as_bytes(), &(body.len() as u32).to_le_bytes(), body].concat()
    };
    let rate = BYTES_A_SECOND.to_le_bytes();
    let one_channel_of_8_bits = [&[1, 0, 1, 0][..], &rate, &rate, &[1, 0, 8, 0]].concat();

    let tags =
        [b"INFO".to_vec(), chunk("INAM", b"A \"Song\" $1\0"), chunk("IART", b"Somebody\0\0")]
            .concat();
    let sound = vec![128; (seconds * BYTES_A_SECOND) as usize];
    let chunks = [
        b"WAVE".to_vec(),
        chunk("fmt ", &one_channel_of_8_bits),
        chunk("LIST", &tags),
        chunk("data", &sound),
    ];
    chunk("RIFF", &chunks.concat())
}

#[test]
#[ignore = "needs mpd and mpc"]
fn the_player_follows_mpd_and_a_key_pauses_it() {
    let mut bench = with_example("AGG240064A04-DIW-R");
    std::fs::create_dir(bench.bus.file("music")).unwrap();
    write(&bench, "music/-a b.wav", song(200));
    gallery::cover().save(bench.bus.file("music/cover.png")).unwrap();

    let port = free_port();
    let folder = bench.bus.file("");
    let folder = folder.display();
    write(
        &bench,
        "mpd.conf",
        format!(
            "music_directory \"{folder}music\"\ndb_file \"{folder}songs\"\nbind_to_address \"127.0.0.1\"\nport \"{port}\"\n\
         zeroconf_enabled \"no\"\naudio_output {{\ntype \"null\"\nname \"none\"\nmixer_type \"software\"\n}}\n"
        ),
    );
    let mpd =
        Process::start(bench.bus.command("mpd").args(["--no-daemon", "--stderr", "mpd.conf"]));
    listens(port, &mpd);

    let port = port.to_string();
    let variables = [("MPD_HOST", "127.0.0.1"), ("MPD_PORT", port.as_str())];
    let mpc = |bench: &Bench, words: &str| {
        Process::start(bench.bus.command("mpc").args(words.split(' ')).envs(variables)).succeeds()
    };
    let comes_to = |bench: &Bench, page: &str, words: &[&str]| {
        eventually(|| {
            let status = lcdbus_tests::load::connect(&bench.bus).status().unwrap();
            let lines = status.lines.concat();
            let is_there = status.page == page && words.iter().all(|word| lines.contains(word));
            if is_there { Ok(()) } else { Err(format!("{}: {lines}", status.page)) }
        });
    };

    let pages = run(&bench, "music", &[], &variables);
    comes_to(&bench, "clock", &[":"]);
    for words in ["update --wait", "add /", "play"] {
        mpc(&bench, words);
    }
    comes_to(&bench, "music", &["A \"Song\" $1", "Somebody", "0:0", "3:20"]);

    // The sun of the cover is on the glass.
    bench.frame("main", |frame| frame.dots()[22][36..48] == *"#".repeat(12));
    bench.daemon.feed("1");
    eventually(|| {
        Some(mpc(&bench, "status"))
            .filter(|status| status.contains("[paused]"))
            .ok_or(pages.errors())
    });
    mpc(&bench, "volume 40");
    comes_to(&bench, "volume", &["40%"]);
    comes_to(&bench, "music", &["Somebody"]);
    mpc(&bench, "stop");
    comes_to(&bench, "clock", &[":"]);
    assert_eq!(pages.errors(), "");
}
