//! Which keys belong in which table.

use lcdbus_contract::{PAGE_OPTIONS, REGION_OPTIONS, options_of_all_items};

use super::{backlight, display, keys, module, wiring};

/// The tables that have `key`.
pub(super) fn tables_with_key(key: &str) -> Vec<&'static str> {
    let tables: [(&str, &[&[&str]]); 10] = [
        ("[display.NAME]", &[display::KEYS, &module::all_settings()]),
        ("[display.NAME.gpio]", &[&wiring::gpio::all_keys()]),
        ("[display.NAME.i2c]", &[wiring::i2c::KEYS]),
        ("[display.NAME.spi]", &[wiring::spi::KEYS]),
        ("[display.NAME.backlight]", &[backlight::KEYS]),
        ("[display.NAME.keys.KEY]", &[&keys::all_keys()]),
        ("[display.NAME.region.REGION]", &[&display::REGION_KEYS, &REGION_OPTIONS]),
        ("[display.NAME.page.PAGE]", &[&PAGE_OPTIONS]),
        ("[display.NAME.menu]", &[&["timeout-seconds", "words", "item", "locked", "pin-file"]]),
        ("[display.NAME.menu.item.ITEM]", &[&["kind"], &options_of_all_items()]),
    ];

    let homes = tables.into_iter().filter(|(_, keys)| keys.iter().any(|keys| keys.contains(&key)));
    homes.map(|(table, _)| table).collect()
}
