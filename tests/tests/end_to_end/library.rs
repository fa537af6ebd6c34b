//! The `lcdbus` crate.

use std::time::Duration;

use lcdbus::menu::{Answer, Text};
use lcdbus::{
    Align, Area, Bus, ErrorKind, Image, KeyEvent, MessageOptions, Overflow, PageOptions,
    RegionOptions, blocking,
};
use lcdbus_tests::Bench;

use crate::{AGM2004, KEYS, connect};

fn connect_blocking(bench: &Bench) -> blocking::Display {
    blocking::Display::connect_to(&Bus::Address(bench.bus.address.clone()), Some("main")).unwrap()
}

#[test]
fn blocking_calls_with_typed_options_and_errors() {
    let mut bench = Bench::with("hd44780-8x2", KEYS);
    let lcd = connect_blocking(&bench);
    let options = RegionOptions::new()
        .align(Align::Right)
        .overflow(Overflow::Ellipsis)
        .ttl(Duration::from_secs(600))
        .layer(-3);
    lcd.define_region("r", Area::new(3, 1, 5, 1), &options).unwrap();
    lcd.set_text("r", "too long").unwrap();
    lcd.set_image("line0", &Image::from_fn(10, 8, |x, _| x >= 5)).unwrap();
    bench.shows(&[" █", "   too …"]);
    let region = lcd.regions().unwrap().into_iter().find(|region| region.name == "r").unwrap();
    assert_eq!(
        (region.area, region.layer, region.owner),
        (Area::new(3, 1, 5, 1), -3, Some(nix::unistd::getuid().as_raw()))
    );
    let kinds = [
        lcd.set_text("none", ""),
        lcd.show_page("none"),
        lcd.set_contrast(1),
        lcd.set_bar("r", f64::NAN),
        lcd.remove_region("screen"),
        lcd.set_text("a\0b", ""),
    ];
    use ErrorKind::*;
    assert_eq!(
        kinds.map(|result| result.unwrap_err().kind()),
        [UnknownRegion, UnknownPage, NotSupported, InvalidArgs, AccessDenied, InvalidArgs]
    );

    let mut keys = lcd.keys().unwrap();
    bench.daemon.feed("1");
    assert_eq!(
        keys.next().map(|key| (key.name, key.event)),
        Some(("enter".to_owned(), KeyEvent::Press))
    );
}

#[tokio::test]
async fn a_blocking_handle_works_inside_a_runtime() {
    let bench = Bench::with(AGM2004, "");
    connect_blocking(&bench).set_text("line0", "no panic").unwrap();
    bench.shows(&["no panic"]);
}

#[tokio::test]
async fn a_stream_that_is_not_read_holds_no_call_up() {
    let bench = Bench::with(AGM2004, "max-frames-per-second = 1000");
    let lcd = connect(&bench.bus).await;
    let mut changes = lcd.changes().await.unwrap();
    for count in 0..200 {
        lcd.set_text("line0", &count.to_string()).await.unwrap();
        lcd.flush().await.unwrap();
    }
    assert_eq!(changes.next().await, Some(()));
}

#[tokio::test]
async fn a_key_turns_the_page_and_is_heard() {
    let mut bench = Bench::with("hd44780-8x2", KEYS);
    let lcd = connect(&bench.bus).await;
    lcd.define_page("menu", &PageOptions::new().priority(-1).dwell(Duration::from_secs(600)))
        .await
        .unwrap();
    lcd.define_region("item", Area::new(0, 0, 8, 1), &RegionOptions::new().page("menu"))
        .await
        .unwrap();
    lcd.set_texts(&[("item", "menu"), ("line0", "home")]).await.unwrap();

    let id = lcd.show_message("hi", None, &MessageOptions::new()).await.unwrap();
    lcd.close_message(id).await.unwrap();
    bench.shows(&["home"]);

    let mut keys = lcd.keys().await.unwrap();
    bench.daemon.feed(">");
    assert_eq!(keys.next().await.unwrap().event, KeyEvent::Right);
    bench.shows(&["menu"]);
}

#[test]
fn the_blocking_api_asks_questions_and_follows_changes_and_restarts() {
    let mut bench = Bench::with(AGM2004, KEYS);
    let lcd = connect_blocking(&bench);
    let mut changes = lcd.changes().unwrap();
    let mut restarts = lcd.restarts().unwrap();

    let asking = std::thread::spawn(move || {
        lcd.ask(Text::new().label("Key").secret(true).alphabet("7"), None)
    });
    assert_eq!(changes.next(), Some(()));
    bench.frame("main", |frame| frame.rows[0].starts_with("Key"));
    bench.restart("TERM");
    assert_eq!(restarts.next(), Some(()));

    bench.frame("main", |frame| frame.rows[0].starts_with("Key"));
    bench.daemon.feed(">11");
    assert_eq!(asking.join().unwrap().unwrap(), Answer::Value("7".into()));
    assert_eq!(bench.lcdctl("menu list").lines().count(), 1);
}
