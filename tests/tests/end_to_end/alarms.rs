//! The options `alarm` and `exclusive`.

use lcdbus::{ErrorKind, PageOptions};
use lcdbus_tests::{Bench, eventually};

use crate::pages::{run, write};
use crate::{AGM2004, connect};

const SETTINGS: &str = "backlight = { pwm = 'pwmchip0/0', idle-seconds = 1 }\nkeys.ok = { line = 20, press = 'dismiss' }";

#[track_caller]
fn has_light(bench: &Bench, level: u8) {
    eventually(|| {
        let light = bench.bus.busctl("get-property", &["Light"]).succeeds();
        if light.trim() == format!("u {level}") { Ok(()) } else { Err(light) }
    });
}

#[tokio::test]
async fn an_alarm_lights_an_idle_display_until_a_key_dismisses_it() {
    let mut bench = Bench::with(AGM2004, SETTINGS);
    bench.lcdctl("text line0 home");
    bench.lcdctl("page define hot --priority 1 --alarm");
    bench.lcdctl("region define hot 0 0 8 1 --page hot --overflow scroll --whole-figures");
    has_light(&bench, 0);

    bench.lcdctl("text hot hot");
    bench.shows(&["hot"]);
    tokio::time::sleep(std::time::Duration::from_millis(1500)).await;
    has_light(&bench, 100);

    bench.lcdctl("message letter --ms 0 --alarm");
    bench.daemon.feed("1");
    bench.shows(&["hot"]);
    bench.daemon.feed("1");
    bench.shows(&["home"]);
    has_light(&bench, 0);

    let pages = connect(&bench.bus).await.pages().await.unwrap();
    let states: Vec<_> = pages.iter().map(|page| (page.alarm, page.dismissed)).collect();
    assert_eq!(states, [(false, false), (true, true)]);
}

#[tokio::test]
async fn an_exclusive_page_stays_with_its_connection() {
    let bench = Bench::with(AGM2004, "");
    let first = connect(&bench.bus).await;
    let second = connect(&bench.bus).await;
    let options = PageOptions::new().bound(true).exclusive(true);

    first.define_page("home", &options).await.unwrap();
    let refusal = second.define_page("home", &options).await.unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::AccessDenied);
    second.define_page("home-2", &options).await.unwrap();
    first.define_page("home", &options).await.unwrap();
}

#[test]
fn one_key_dismisses_all_of_a_status_page_until_its_condition_has_been_false() {
    let mut bench = Bench::with("hd44780-16x2", SETTINGS);
    write(&bench, "n", "80");
    let _pages = run(
        &bench,
        r#"
        page.home.rows = ["home {{ n }}"]
        page.hot = { when = "n > 70", alarm = true, dwell-ms = 600000, rows = ["too", "hot", "here"] }"#,
    );
    bench.shows(&["too", "hot"]);
    has_light(&bench, 100);

    bench.daemon.feed("1");
    bench.shows(&["home 80"]);
    bench.restart("KILL");
    write(&bench, "n", "81");
    bench.shows(&["home 81"]);

    write(&bench, "n", "60");
    bench.shows(&["home 60"]);
    write(&bench, "n", "80");
    bench.shows(&["too", "hot"]);
}
