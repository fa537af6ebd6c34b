//! The D-Bus interface, through busctl and raw messages.

use std::collections::{BTreeSet, HashMap};

use futures_lite::StreamExt;
use lcdbus_tests::{Bench, Process, display, repository};
use zbus::message::{Flags, Message};
use zbus::{OwnedVariant, Variant};

use crate::{AGM2004, DIMMED, ST7920, connect};

const INTERFACE: &str = "io.lcdbus1.Display";

fn call(bench: &Bench, words: &str) -> Process {
    bench.bus.busctl("call", &words.split(' ').collect::<Vec<_>>())
}

#[test]
fn busctl_puts_text_regions_and_glyphs_on_the_glass() {
    let bench = Bench::with(AGM2004, "");
    bench.bus.busctl("call", &["SetText", "ss", "line0", "Grüße 21°C"]).succeeds();
    for words in [
        "DefineRegion suuuua{sv} clock 15 0 5 1 3 align s right layer y 1 ttl-ms t 600000",
        "DefineGlyph suaq 🔔 5 8 4 14 14 14 31 4 0 1",
        "SetTexts a{ss} 3 clock 9:30 line2 C:\\~€Я line3 🔔✓",
        "Flush",
    ] {
        call(&bench, words).succeeds();
    }

    let frame = bench.shows(&["Grüße 21°C      9:30", "", "C:\\~€Я", "①✓"]);
    assert_eq!(frame.legend, ["① ..#.. .###. .###. .###. ##### ..#.. ..... ....#"]);
    assert_eq!(
        bench.bus.busctl("get-property", &["Columns", "Width", "Waiting", "State"]).succeeds(),
        "u 20\nu 0\ns \"busy-flag\"\ns \"ok\"\n"
    );
    call(&bench, "RemoveRegion s clock").succeeds();
    bench.shows(&["Grüße 21°C", "", "C:\\~€Я", "①✓"]);
    call(&bench, "Clear").succeeds();
    bench.shows(&[]);
}

#[test]
fn a_bound_region_goes_with_its_connection() {
    let bench = Bench::with(AGM2004, "");
    call(&bench, "DefineRegion suuuua{sv} brief 0 0 5 1 1 bound b true").succeeds();
    let mut holder = bench.bus.lcdctl(&["region", "define", "held", "0", "0", "5", "1", "--bound"]);

    lcdbus_tests::eventually(|| {
        Some(bench.lcdctl("region list"))
            .filter(|list| list.contains("held") && !list.contains("brief"))
            .map(drop)
            .ok_or("regions".into())
    });
    bench.lcdctl("text held here");
    bench.shows(&["here"]);
    holder.signal("KILL");
    bench.shows(&[]);
}

#[test]
fn one_daemon_serves_several_displays() {
    let bench =
        Bench::start(&(display("left", "hd44780-8x2", "") + &display("right", "hd44780-16x1", "")));
    bench.lcdctl("--display left text line1 west");
    bench.lcdctl("--display right text line0 across_the_split");
    bench.frame("left", |frame| frame.rows == ["        ", "west    "]);
    bench.frame("right", |frame| frame.rows == ["across the split"]);
    assert_eq!(
        bench.bus.lcdctl(&["clear"]).fails(1),
        "lcdctl: there is no display \"main\"; choose one of left, right"
    );
}

/// Each member with its arguments and annotations, as a line.
fn members(xml: &str, visit: impl Fn(roxmltree::Node)) -> BTreeSet<String> {
    let document = roxmltree::Document::parse_with_options(
        xml,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
    .unwrap();

    let interface =
        document.descendants().find(|node| node.attribute("name") == Some(INTERFACE)).unwrap();
    let describe = |node: roxmltree::Node| {
        let attributes: BTreeSet<_> =
            node.attributes().map(|attribute| (attribute.name(), attribute.value())).collect();
        format!("{} {attributes:?}", node.tag_name().name())
    };

    let members =
        interface.children().filter(roxmltree::Node::is_element).inspect(|member| visit(*member));
    members
        .map(|member| {
            member.descendants().filter(roxmltree::Node::is_element).map(describe).collect()
        })
        .collect()
}

#[test]
fn the_xml_documents_exactly_the_live_interface() {
    let bench = Bench::with(AGM2004, "");
    let live = Process::start(bench.bus.command("busctl").args([
        "introspect",
        "--xml-interface",
        "io.lcdbus1",
        "/io/lcdbus1/main",
    ]))
    .succeeds();

    let documented = members(
        &std::fs::read_to_string(repository().join("dbus/io.lcdbus1.Display.xml")).unwrap(),
        |member| {
            assert!(
                member.prev_siblings().nth(2).unwrap().is_comment(),
                "{member:?} has no comment"
            );
        },
    );
    assert_eq!(documented, members(&live, |_| {}));
}

#[tokio::test]
async fn refusals_have_their_error_names() {
    let bench = Bench::with(AGM2004, DIMMED);
    let lcd = connect(&bench.bus).await;
    let proxy = lcd.proxy();
    let none = HashMap::new();

    let properties = zbus::Proxy::new(
        proxy.inner().connection(),
        "io.lcdbus1",
        "/io/lcdbus1/main",
        "org.freedesktop.DBus.Properties",
    )
    .await
    .unwrap();

    let set = async |property: &str, value: Variant<'_>| {
        properties.call::<_, _, ()>("Set", &(INTERFACE, property, value)).await
    };

    for (result, expected) in [
        (proxy.set_text("nowhere", "").await, "io.lcdbus1.Error.UnknownRegion"),
        (proxy.show_page("nowhere").await, "io.lcdbus1.Error.UnknownPage"),
        (proxy.remove_region("line0").await, "org.freedesktop.DBus.Error.AccessDenied"),
        (
            proxy.set_text("line0", &"x".repeat(4097)).await,
            "org.freedesktop.DBus.Error.LimitsExceeded",
        ),
        (
            proxy.define_page(&"x".repeat(65), &none).await,
            "org.freedesktop.DBus.Error.LimitsExceeded",
        ),
        (
            proxy.define_page("p", &HashMap::from([("priority", Variant::F64(1.0))])).await,
            "org.freedesktop.DBus.Error.InvalidArgs",
        ),
        (
            proxy.set_image("screen", u32::MAX, u32::MAX, &[]).await,
            "org.freedesktop.DBus.Error.InvalidArgs",
        ),
        (proxy.set_image("screen", 9, 2, &[0; 3]).await, "org.freedesktop.DBus.Error.InvalidArgs"),
        (proxy.inner().call("SetText", &(1_u32,)).await, "org.freedesktop.DBus.Error.InvalidArgs"),
        (set("Backlight", 101_u32.into()).await, "org.freedesktop.DBus.Error.InvalidArgs"),
        (set("Backlight", "full".into()).await, "org.freedesktop.DBus.Error.InvalidArgs"),
        (set("Contrast", 50_u32.into()).await, "org.freedesktop.DBus.Error.NotSupported"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.starts_with(&format!("{expected}: ")), "{error} for {expected}");
    }
}

#[tokio::test]
async fn oversized_calls_are_refused_without_being_stored() {
    let bench = Bench::with(ST7920, "");
    let lcd = connect(&bench.bus).await;
    let huge = "x".repeat(20 << 20);
    let peak = bench.daemon.memory("VmHWM");

    for error in [
        lcd.set_text("line0", &huge).await,
        lcd.set_texts(&[("line0", &huge)]).await,
        lcd.set_graph("screen", &vec![0.0; 100_000]).await,
    ] {
        assert_eq!(error.unwrap_err().kind(), lcdbus::ErrorKind::LimitsExceeded);
    }

    assert!(bench.daemon.memory("VmHWM") < peak + 2048);
    let full = "é".repeat(2048);
    lcd.set_texts(&[("line0", full.as_str()); 256]).await.unwrap();
}

#[tokio::test]
async fn calls_that_do_not_wait_for_replies_keep_their_order() {
    let bench = Bench::with(AGM2004, "");
    let connection =
        zbus::connection::Builder::address(bench.bus.address.as_str()).build().await.unwrap();

    let message = |member| {
        Message::method_call("/io/lcdbus1/main", member)
            .destination("io.lcdbus1")
            .interface(INTERFACE)
            .with_flags(Flags::NO_REPLY_EXPECTED)
    };

    let mut calls = vec![
        message("DefineRegion")
            .build(&("r", 0_u32, 1_u32, 9_u32, 1_u32, HashMap::<&str, Variant>::new()))
            .unwrap(),
    ];

    calls.extend(
        (0..=2000).map(|count| message("SetText").build(&("r", count.to_string())).unwrap()),
    );
    connection.send_all(&calls).await.unwrap();
    connection
        .call_method(Some("io.lcdbus1"), "/io/lcdbus1/main", Some(INTERFACE), "Flush", &())
        .await
        .unwrap();
    bench.shows(&["", "2000"]);
}

#[test]
fn a_caller_that_hangs_up_at_once_can_write_to_shared_regions() {
    let mut bench = Bench::with(AGM2004, "");
    bench.daemon.signal("STOP");
    let call = [
        "call",
        "--expect-reply=no",
        "io.lcdbus1",
        "/io/lcdbus1/main",
        INTERFACE,
        "SetText",
        "ss",
        "line0",
        "gone",
    ];

    Process::start(bench.bus.command("busctl").args(call)).succeeds();
    bench.daemon.signal("CONT");
    bench.shows(&["gone"]);
}

#[test]
fn writes_that_are_dropped_because_their_caller_hung_up_are_logged_once() {
    let mut bench = Bench::with(AGM2004, "");
    bench.lcdctl("region define mine 0 0 5 1");
    bench.daemon.signal("STOP");

    for region in ["mine", "mine", "mine", "line1"] {
        let call = format!(
            "call --expect-reply=no io.lcdbus1 /io/lcdbus1/main {INTERFACE} SetText ss {region} gone"
        );
        Process::start(bench.bus.command("busctl").args(call.split(' '))).succeeds();
    }

    bench.daemon.signal("CONT");
    bench.shows(&["", "gone"]);
    bench.daemon.signal("TERM").exit_code();
    assert_eq!(bench.daemon.errors().matches("dropped a call of SetText").count(), 1);
}

#[tokio::test]
async fn properties_signal_their_changes() {
    let mut bench = Bench::with("hd44780-8x2", DIMMED);
    let lcd = connect(&bench.bus).await;
    let properties = zbus::Proxy::new(
        lcd.proxy().inner().connection(),
        "io.lcdbus1",
        "/io/lcdbus1/main",
        "org.freedesktop.DBus.Properties",
    )
    .await
    .unwrap();

    let mut signals = properties.receive_signal("PropertiesChanged").await.unwrap();
    let mut next = async |property: &str| loop {
        let (_, mut changed, _): (String, HashMap<String, OwnedVariant>, Vec<String>) =
            signals.next().await.unwrap().body().deserialize().unwrap();
        if let Some(value) = changed.remove(property) {
            break value.to_string();
        }
    };

    lcd.set_text("line1", "new").await.unwrap();
    assert_eq!(next("Lines").await, r#"["        ", "new     "]"#);
    lcd.set_backlight(40).await.unwrap();
    assert_eq!(next("Backlight").await, "uint32 40");
    lcd.set_power(true).await.unwrap();
    assert_eq!(next("Power").await, "true");
    bench.lcdctl("page define other");
    lcd.show_page("other").await.unwrap();
    assert_eq!(next("Page").await, "\"other\"");
    bench.daemon.feed("u");
    assert_eq!(next("State").await, "\"unresponsive\"");
}
