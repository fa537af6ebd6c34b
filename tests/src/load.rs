//! The dearest legal loads, for the tests and the benchmark.

use std::collections::BTreeMap;

use futures_lite::StreamExt;
use lcdbus::blocking::Display;
use lcdbus::menu::Item;
use lcdbus::{Area, Overflow, RegionOptions};
use serde::Serialize;
use tokio::runtime::Runtime;
use zbus::message::Flags;
use zbus::{Connection, DynamicType, Message, MessageStream};

use crate::{Bus, PATIENCE};

pub const REGIONS: usize = 256;

pub fn connect(bus: &Bus) -> Display {
    Display::connect_to(&lcdbus::Bus::Address(bus.address.clone()), None).unwrap()
}

/// Defines as many items and choices as one user may, each as long as it may be.
pub fn fill_menu(lcd: &Display) {
    let choices: Vec<String> = (0..8).map(|number| format!("{number:0512}")).collect();
    for index in 0..512 {
        let item = Item::new("choice").with("choices", choices.clone());
        lcd.define_menu_item(&index.to_string(), item.with("label", "x".repeat(256))).unwrap();
    }
}

/// Defines the items that make the longest listing: each has the longest path, routes and value.
pub fn fill_menu_to_the_last_byte(lcd: &Display) {
    let mut parent = String::new();
    for index in 0..512 {
        let path = format!("{parent}{index:064}");
        let route = format!("/{path}");
        let item = if index < 7 {
            parent = format!("{path}/");
            Item::new("menu")
        } else {
            Item::new("choice").with("choices", vec!["x".repeat(4096)])
        };
        let item = item.with("after", route.as_str()).with("on-back", route.as_str());
        lcd.define_menu_item(&path, item.with("label", "x".repeat(256))).unwrap();
    }
}

/// Defines as many regions as one user may on a 20x4, called 0, 1, 2, ...
pub fn fill_regions(lcd: &Display) {
    let options = RegionOptions::new().overflow(Overflow::Wrap);
    for index in 0..REGIONS {
        lcd.define_region(&index.to_string(), Area::new(0, 0, 20, 3), &options).unwrap();
    }
}

/// The largest `SetTexts` for the regions of [`fill_regions`]. Each text starts with `number`.
pub fn largest_set_texts(number: usize, word: &str) -> Message {
    let mut text = format!("{number:03} ");
    text += &word.repeat((4096 - text.len()) / word.len());
    let texts: BTreeMap<_, _> = (0..REGIONS).map(|index| (index.to_string(), &text)).collect();
    call("SetTexts", Flags::empty(), &texts)
}

pub fn call(method: &str, flags: Flags, body: &(impl Serialize + DynamicType)) -> Message {
    let call = Message::method_call("/io/lcdbus1/main", method).destination("io.lcdbus1");
    call.interface("io.lcdbus1.Display").with_flags(flags).build(body).unwrap()
}

/// A client that sends calls without waiting, and reads only when it is told to.
pub struct Burst {
    connection: Connection,
    incoming: MessageStream,
    unanswered: usize,
    runtime: Runtime,
}

impl Burst {
    pub fn connect(bus: &Bus) -> Self {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let builder = zbus::connection::Builder::address(bus.address.as_str());
        let connection = runtime.block_on(builder.build()).unwrap();
        Self { incoming: MessageStream::from(&connection), connection, unanswered: 0, runtime }
    }

    pub fn send(&mut self, calls: impl IntoIterator<Item = Message>) -> &mut Self {
        for call in calls {
            self.runtime.block_on(self.connection.send(&call)).unwrap();
            let wants_reply = !call.primary_header().flags().contains(Flags::NO_REPLY_EXPECTED);
            self.unanswered += usize::from(wants_reply);
        }
        self
    }

    pub fn list_menu_items(&mut self, times: usize) -> &mut Self {
        self.send((0..times).map(|_| call("ListMenuItems", Flags::empty(), &())))
    }

    /// Reads all replies, and counts them by the last word of their error's name, or as `ok`.
    pub fn replies(&mut self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        while self.unanswered > 0 {
            let next = async { tokio::time::timeout(PATIENCE, self.incoming.next()).await };
            let message = self.runtime.block_on(next).expect("a call is lost").unwrap().unwrap();
            let header = message.header();
            if header.reply_serial().is_none() {
                continue;
            }

            let name = header.error_name().map_or("ok", |name| name.rsplit('.').next().unwrap());
            *counts.entry(name.to_owned()).or_default() += 1;
            self.unanswered -= 1;
        }
        counts
    }
}
