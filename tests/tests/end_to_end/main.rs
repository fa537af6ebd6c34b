//! The real programs on a private bus, judged by the emulator's glass.

mod alarms;
mod animations;
mod api;
mod appliance;
mod cli;
mod docs;
mod drop_ins;
mod first_steps;
mod fonts;
mod gallery;
mod grounds;
mod hindrance;
mod images;
mod input;
mod kept;
mod large_pictures;
mod lcdproc;
mod library;
mod load;
mod logos;
mod menu_commands;
mod menu_files;
mod menus;
mod page_keys;
mod page_previews;
mod page_sources;
mod page_survival;
mod page_units;
mod pages;
mod policy;
mod progress;
mod promises;
mod questions;
mod restart;
mod service;
mod setup;
mod simulate;
mod warnings;

const AGM2004: &str = "AGM2004A-802";
const ST7920: &str = "AMG12832AR-B-Y6WFDY";
const NEGATIVE_UC1608: &str = "AGG240064A04-DIW-R";
const UC1608: &str = "AGM240128W-601";
const FIVE_MODULES: [&str; 5] = [AGM2004, "C204ALBFWSW6WT33XAA", ST7920, NEGATIVE_UC1608, UC1608];
const DIMMED: &str = "backlight.pwm = 'pwmchip0/0'\n";
const KEYS: &str = "keys.enter = { line = 20, active-low = true }\nkeys.dial = { a = 21, b = 22, right = 'next-page' }\n";
const MENU_KEYS: &str =
    "keys.enter = { line = 20, press = 'menu' }\nkeys.dial = { a = 21, b = 22 }\n";

/// Waits until the menu has `path` selected, or for `""` until it is closed.
#[track_caller]
fn selects(bench: &lcdbus_tests::Bench, path: &str) {
    lcdbus_tests::eventually(|| {
        let selected = bench.bus.busctl("get-property", &["Menu"]).succeeds();
        if selected.trim() == format!("s {path:?}") { Ok(()) } else { Err(selected) }
    });
}

/// Waits until `lcdctl menu list` has `text` in it, which `definer` should bring about.
#[track_caller]
fn lists(bench: &lcdbus_tests::Bench, text: &str, definer: &lcdbus_tests::Process) {
    lcdbus_tests::eventually(|| {
        let list = bench.lcdctl("menu list");
        if list.contains(text) { Ok(()) } else { Err(list + &definer.errors()) }
    });
}

async fn connect(bus: &lcdbus_tests::Bus) -> lcdbus::Display {
    lcdbus::Display::connect_to(&lcdbus::Bus::Address(bus.address.clone()), None).await.unwrap()
}
