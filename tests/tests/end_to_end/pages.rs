//! Status pages from a file.

use std::process::Command;

use lcdbus_tests::{Bench, Bus, Process, eventually, program, repository};

use crate::AGM2004;

pub fn write(bench: &Bench, file: &str, content: impl AsRef<[u8]>) {
    std::fs::write(bench.bus.file("partial"), content).unwrap();
    std::fs::rename(bench.bus.file("partial"), bench.bus.file(file)).unwrap();
}

/// Runs `pages`, in which `n` is the source that the file `n` holds.
pub fn run(bench: &Bench, pages: &str) -> Process {
    write(bench, "pages.toml", format!("interval = 0.2\nsource.n.file = 'n'\n{pages}"));
    bench.bus.lcdctl(&["page", "run", "pages.toml"])
}

pub fn has_ended(bench: &Bench, file: &str) {
    let id = std::fs::read_to_string(bench.bus.file(file)).unwrap();
    eventually(|| match std::fs::read_to_string(format!("/proc/{}/stat", id.trim())) {
        Ok(state) if !state.contains(") Z") => Err(state),
        _ => Ok(()),
    });
}

#[test]
fn parts_keep_their_places_and_a_page_comes_and_goes_with_its_condition() {
    let bench = Bench::with(AGM2004, "");
    write(&bench, "n", "9\n");
    let _pages = run(
        &bench,
        r#"
        page.home.rows = [["Left", "{{ n }}"], ["L", { bar = "100", frame = false }, "{{ n }}%"], "{{ n * 2 }} kept"]
        page.hot = { when = "n > 100", priority = 1, rows = ["hot {{ n }}"] }"#,
    );

    bench.shows(&["Left               9", "L █████████████   9%", "18 kept"]);
    write(&bench, "n", "100");
    bench.shows(&["Left             100", "L █████████████ 100%", "200 kept"]);
    write(&bench, "n", "101");
    bench.shows(&["hot 101"]);
    std::fs::remove_file(bench.bus.file("n")).unwrap();
    bench.shows(&["Left              --", "L █████████████  --%", "-- kept"]);
}

#[test]
fn a_source_is_only_ever_text_and_a_failure_is_logged_once() {
    let bench = Bench::with(AGM2004, "");
    let pages = run(
        &bench,
        r#"
        source.bad.command = "echo oops >&2; exit 3"
        source.json = { command = ["echo", '{"a": {"b": 2.0}, "c": null}'], json = true }
        source.flood.follow = "yes"
        page.home.rows = ["{{ n }}", "{{ bad }} {{ json.a.b }} {{ json.c }} {{ flood }}"]"#,
    );

    for text in ["{{ 6 * 7 }}", "$(echo x)", "last"] {
        write(&bench, "n", text);
        bench.shows(&[text, "-- 2.0 -- y"]);
    }
    assert_eq!(pages.errors().matches("bad is missing: it has failed with \"oops\"").count(), 1);
}

#[test]
fn a_command_that_hangs_holds_nothing_up_and_ends_with_all_that_it_started() {
    let bench = Bench::with(AGM2004, "");
    let mut pages = run(
        &bench,
        r#"
        source.hung.command = "sh -c 'echo $$ >>hung; exec sleep 600' | cat"
        source.again.follow = "echo x >>runs; wc -l <runs; sh -c 'echo $$ >follower; exec sleep 1'"
        page.home.rows = ["{{ hung }} {{ n }}", "{{ 'again' if again > 1 }}"]"#,
    );

    for text in ["one", "two"] {
        write(&bench, "n", text);
        bench.frame("main", |frame| frame.rows[0].trim() == format!("-- {text}"));
    }
    bench.frame("main", |frame| frame.rows[1].starts_with("again"));
    pages.says("hung is missing: it gave no answer in 10 s");

    pages.signal("TERM").succeeds();
    let ids = std::fs::read_to_string(bench.bus.file("hung")).unwrap();
    for id in ids.lines() {
        write(&bench, "id", id);
        has_ended(&bench, "id");
    }
    bench.shows(&[]);
}

#[test]
fn it_follows_reloads_of_its_file_and_restarts_of_the_daemon() {
    let mut bench = Bench::with("hd44780-16x2", "");
    let mut pages = run(
        &bench,
        "source.f.follow = 'echo $$ >old; echo one; exec sleep 600'\npage.main.rows = [['a', '{{ f }}']]",
    );
    bench.shows(&["a            one"]);

    write(&bench, "pages.toml", "[page.home]\nrows = [\n'{{ memroy.free }}']");
    pages.signal("HUP").says("pages.toml:3: page.home.rows[0]: there is no reading or source \"memroy\"; the nearest is \"memory\"");
    bench.shows(&["a            one"]);

    let notepad = "\u{feff}[page.home]\r\nrows = [['b', 'Grüße']]\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes);
    write(&bench, "pages.toml", notepad.collect::<Vec<u8>>());
    pages.signal("HUP");
    bench.shows(&["b          Grüße"]);
    has_ended(&bench, "old");

    bench.bus.configure(lcdbus_tests::display("main", AGM2004, ""));
    bench.daemon.signal("HUP");
    bench.shows(&["b              Grüße"]);
    bench.restart("KILL");
    bench.shows(&["b              Grüße"]);
}

#[test]
fn only_the_page_on_view_is_read() {
    let bench = Bench::with(AGM2004, "");
    let _pages = run(
        &bench,
        r#"
        source.count.command = "echo x >>runs; wc -l <runs"
        page.front = { priority = 1, rows = ["{{ n }}"] }
        page.back.rows = ["{{ count }}"]"#,
    );

    for text in ["one", "two", "three", "four"] {
        write(&bench, "n", text);
        bench.shows(&[text]);
    }
    let runs = std::fs::read_to_string(bench.bus.file("runs")).unwrap().lines().count();
    for text in ["five", "six", "seven"] {
        write(&bench, "n", text);
        bench.shows(&[text]);
    }
    assert_eq!(std::fs::read_to_string(bench.bus.file("runs")).unwrap().lines().count(), runs);

    bench.lcdctl("page show back");
    bench
        .frame("main", |frame| frame.rows[0].trim().parse().is_ok_and(|count: usize| count > runs));
}

#[test]
fn the_examples_show_on_every_size() {
    for module in [
        "hd44780-8x2",
        "hd44780-16x2",
        AGM2004,
        "ssd1306-128x32",
        "ssd1306-128x64",
        "AGM240128W-601",
    ] {
        let bus = Bus::start();
        let config =
            Process::start(bus.command(program("lcdbusd")).args(["--example", module])).succeeds();
        let bench = Bench::on(bus, &config);

        for (file, page, text) in [
            ("packaging/pages.toml", "home", ""),
            ("examples/pi.toml", "pi", ""),
            ("examples/nas.toml", "disks", ""),
            ("examples/room.toml", "room", if module.contains("128") { "21.5°C" } else { "" }),
            ("examples/kiosk.toml", "welcome", "Welcome"),
        ] {
            let mut pages =
                bench.bus.lcdctl(&["page", "run", repository().join(file).to_str().unwrap()]);
            eventually(|| {
                let _ = bench.bus.lcdctl(&["page", "show", page]).exit_code();
                let status = lcdbus_tests::load::connect(&bench.bus).status().unwrap();
                let lines = status.lines.concat();
                let is_shown = status.page == page
                    && !lines.trim().is_empty()
                    && lines.contains(text)
                    && !lines.contains("Hello");
                if is_shown {
                    Ok(())
                } else {
                    Err(format!("{module} {file} {lines:?} {}", pages.errors()))
                }
            });
            pages.signal("TERM").succeeds();
        }
    }
}

pub fn without_daemon(arguments: &[&str]) -> String {
    Process::start(
        Command::new(program("lcdctl"))
            .args(["--address", "unix:path=/nonexistent"])
            .args(arguments),
    )
    .succeeds()
}

#[test]
fn the_manual_and_the_built_in_file_are_valid() {
    let bus = Bus::start();
    let manual = ["docs/pages.md", "docs/templates.md", "README.md"]
        .map(|page| std::fs::read_to_string(repository().join(page)).unwrap());
    let blocks = manual.iter().flat_map(|text| text.split("```toml\n").skip(1));
    let built_in = without_daemon(&["system", "--print", "--priority", "-1"]);
    assert!(built_in.contains("priority = -1"));

    for file in blocks.filter_map(|rest| rest.split("```").next()).chain([built_in.as_str()]) {
        std::fs::write(bus.file("pages.toml"), file).unwrap();
        without_daemon(&["page", "run", "--check", bus.file("pages.toml").to_str().unwrap()]);
    }
}

#[test]
#[ignore = "needs procps"]
fn the_figures_agree_with_df_and_free() {
    let numbers = |text: String| -> Vec<f64> {
        text.split([' ', '\n', '%']).filter_map(|word| word.parse().ok()).collect()
    };
    let output = |line| numbers(Process::start(Command::new("sh").args(["-c", line])).succeeds());

    eventually(|| {
        let theirs = [
            output("df -B1 --output=size,used,avail,pcent /"),
            output("free -b | awk '/^Mem/ {print $2, $3, $7}'"),
        ]
        .concat();
        let fields = "{% for f in ['total', 'used', 'free', 'percent'] %}{{ disk('/')[f] }} {% endfor %}{{ memory.total }} {{ memory.used }} {{ memory.free }}";
        let ours = numbers(without_daemon(&["readings", fields]));
        let agree = ours.len() == 7
            && ours
                .iter()
                .zip(&theirs)
                .all(|(ours, theirs)| (ours - theirs).abs() <= theirs / 100.0);
        if agree { Ok(()) } else { Err(format!("{ours:?} {theirs:?}")) }
    });
}

#[test]
fn each_line_of_readings_gives_the_words_for_its_value() {
    let list = without_daemon(&["readings"]);
    let cpu = list.lines().find_map(|line| line.strip_prefix("{{ cpu }}")).unwrap();
    assert!(cpu.trim().parse::<u8>().is_ok_and(|percent| percent <= 100), "{cpu}");

    let (words, value) = list
        .lines()
        .find(|line| line.contains("disk('/').total"))
        .unwrap()
        .rsplit_once(' ')
        .unwrap();
    assert_eq!(without_daemon(&["readings", words.trim()]).trim(), value);
}

#[test]
#[ignore = "needs root and iproute2"]
fn the_address_follows_the_network() {
    const NETWORK: &str = r#"
        ip link add eth0 type veth peer name far && ip link set eth0 up && ip link set far up
        ip address add 192.168.1.76/24 dev eth0
        "$0" page run pages.toml &
        read -r _ && ip address add 10.0.0.2/24 dev eth0 && ip route add default via 10.0.0.1
        read -r _ && ip link set far down
        read -r _; kill $!"#;

    let bench = Bench::with("hd44780-16x2", "");
    let file = "interval = 1\n[page.net]\nrows = ['{{ ip }}']";
    std::fs::write(bench.bus.file("pages.toml"), file).unwrap();
    let mut command = bench.bus.command("unshare");
    command.args(["--net", "sh", "-c", NETWORK]).arg(program("lcdctl"));
    let mut network = Process::start(&mut command);

    for address in ["192.168.1.76", "10.0.0.2", "--"] {
        bench.shows(&[address]);
        network.feed("\n");
    }
    network.succeeds();
}
