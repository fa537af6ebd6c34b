//! Which keys belong in which table.

use lcdbus_content::scene::{PAGE_OPTIONS, REGION_OPTIONS};
use lcdbus_files::menu;

use super::{display, keys, module, paged, wiring};

/// The tables that have `key`.
pub(super) fn tables_with_key(key: &str) -> Vec<&'static str> {
    let tables: [(&str, &[&[&str]]); 10] = [
        ("[display.NAME]", &[display::KEYS, &module::UC1608_KEYS, &paged::KEYS]),
        ("[display.NAME.gpio]", &[wiring::GPIO_KEYS]),
        ("[display.NAME.i2c]", &[wiring::I2C_KEYS]),
        ("[display.NAME.spi]", &[wiring::SPI_KEYS]),
        ("[display.NAME.backlight]", &[wiring::BACKLIGHT_KEYS]),
        (
            "[display.NAME.keys.KEY]",
            &[&keys::SHARED_KEYS, &keys::BUTTON_KEYS, &keys::ENCODER_KEYS, &[keys::ROLE_KEY]],
        ),
        ("[display.NAME.region.REGION]", &[&display::REGION_KEYS, &REGION_OPTIONS]),
        ("[display.NAME.page.PAGE]", &[&PAGE_OPTIONS]),
        ("[display.NAME.menu]", &[&["timeout-seconds", "words", "item"]]),
        ("[display.NAME.menu.item.ITEM]", &[&["kind"], &menu::OPTIONS]),
    ];

    let homes = tables.into_iter().filter(|(_, keys)| keys.iter().any(|keys| keys.contains(&key)));
    homes.map(|(table, _)| table).collect()
}
