//! Status pages go on, whatever happens around them.

use lcdbus_tests::{Bench, eventually};

use crate::AGM2004;
use crate::pages::{run, write};

#[test]
fn a_page_comes_back_after_it_has_been_cleared_or_removed() {
    let bench = Bench::with(AGM2004, "");
    let _pages = run(&bench, "page.home.rows = ['one', ['two', { bar = '0' }]]");
    let is_whole = || {
        let status = lcdbus_tests::load::connect(&bench.bus).status().unwrap();
        let lines = status.lines.concat();
        if lines.contains("one") && lines.contains("two") { Ok(()) } else { Err(lines) }
    };

    for command in ["clear", "page remove home"] {
        eventually(is_whole);
        bench.lcdctl(command);
        bench.lcdctl("flush");
    }
    eventually(is_whole);
}

#[test]
fn two_programs_with_the_same_page_name_both_show() {
    let bench = Bench::with(AGM2004, "");
    let start = |name: &str| {
        write(&bench, name, format!("page.home = {{ dwell-ms = 500, rows = ['{name}'] }}"));
        bench.bus.lcdctl(&["page", "run", name])
    };
    let mut first = start("first");
    bench.shows(&["first"]);

    let second = start("second");
    for text in ["second", "first", "second"] {
        bench.shows(&[text]);
    }
    first.signal("TERM").succeeds();
    assert_eq!(second.errors(), "");
    eventually(|| {
        let pages = bench.lcdctl("page list");
        if pages.lines().count() == 3 && pages.contains("home-2") { Ok(()) } else { Err(pages) }
    });
}

#[test]
fn more_pages_than_the_display_holds_give_way_with_one_line_in_the_log() {
    let bench = Bench::with("hd44780-16x2", "");
    let page = |number| format!("page.p{number}.rows = ['{number}', 'b', 'c', 'd', 'e']\n");
    let pages = run(&bench, &(1..=11).map(page).collect::<String>());

    bench.shows(&["1", "b"]);
    eventually(|| {
        if bench.lcdctl("page list").contains("p11") { Ok(()) } else { Err(pages.errors()) }
    });
    assert_eq!(pages.errors().lines().count(), 1, "{}", pages.errors());
}

#[test]
fn a_pipe_that_nobody_writes_to_costs_one_thread_however_often_the_file_is_read() {
    let bench = Bench::with(AGM2004, "");
    let made = bench.bus.command("mkfifo").arg(bench.bus.file("pipe")).status().unwrap();
    assert!(made.success());
    let file = |turn: u32| {
        format!(
            "source.p = {{ file = 'pipe', interval = {turn} }}\npage.home.rows = ['{turn} {{{{ p }}}}']"
        )
    };
    let threads = |id: u32| std::fs::read_dir(format!("/proc/{id}/task")).unwrap().count();

    let mut pages = run(&bench, &file(1));
    bench.shows(&["1 --"]);
    let at_first = threads(pages.id());
    for turn in 2..6 {
        write(&bench, "pages.toml", file(turn));
        pages.signal("HUP");
        bench.shows(&[&format!("{turn} --")]);
    }
    eventually(|| match threads(pages.id()) {
        count if count <= at_first => Ok(()),
        count => Err(format!("{count} threads")),
    });
}

#[test]
fn the_most_json_that_the_limits_allow_stays_under_48_mib() {
    let bench = Bench::with(AGM2004, "");
    write(&bench, "big", format!("[{}]", vec![r#"{"":[0]}"#; 7281].join(",")));
    let sources: String = (1..32)
        .map(|number| format!("source.s{number} = {{ file = 'big', json = true }}\n"))
        .collect();
    let lengths: Vec<String> = (1..32).map(|number| format!("s{number} | length")).collect();
    let pages = run(
        &bench,
        &format!("{sources}page.home.rows = ['{{{{ {} }}}}', '{{{{ n }}}}']", lengths.join(" + ")),
    );

    for text in ["one", "two", "three"] {
        write(&bench, "n", text);
        bench.shows(&["225711", text]);
    }
    assert!(pages.memory("VmHWM") < 48 << 10, "{} kB", pages.memory("VmHWM"));
}

#[test]
fn the_longest_templates_that_the_limits_allow_stay_under_48_mib() {
    let bench = Bench::with(AGM2004, "");
    let unused = format!("{{{{ n{} }}}}", ".a".repeat(40)).repeat(46);
    let row = format!("'{{% if false %}}{unused}{{% endif %}}{{{{ n }}}}',");
    write(&bench, "n", "x");
    let pages = run(&bench, &format!("page.home.rows = [{}]", row.repeat(128)));

    bench.shows(&["x", "x", "x", "x"]);
    assert!(pages.memory("VmHWM") < 48 << 10, "{} kB", pages.memory("VmHWM"));
}
