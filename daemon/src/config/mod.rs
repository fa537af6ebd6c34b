//! The configuration file.

mod backlight;
mod buses;
mod contrast;
mod display;
mod example;
mod files;
mod input_keys;
mod keys;
mod levels;
mod menu;
mod module;
mod module_names;
mod options;
mod pin_file;
mod pins;
mod schema;
mod wiring;

pub(crate) use display::SAFE_VOLTS;
pub use display::{DisplayConfig, FontChoice};
pub use example::{LIGHT_CHIP_START, example, example_tables, wiring_named, wirings_of};
pub use files::{DEFAULT_PATH, Files};
pub use keys::{Key, KeyKind};
pub(crate) use module_names::unknown_module;

use lcdbus_files::{Document, Result, Source};

pub fn parse(bytes: &[u8]) -> Result<Vec<DisplayConfig>> {
    read(Source::decode(bytes)?.parse()?)
}

fn read(document: Document) -> Result<Vec<DisplayConfig>> {
    let document = document.with_schema(schema::tables_with_key);
    let displays = document.root().table(&["display"])?.entries("display")?;

    if let Some((_, item)) = displays.iter().find(|(name, item)| display::is_setting(name, item)) {
        return Err(
            item.error("a display needs a name; write [display.main] in place of [display]")
        );
    }

    let mut pins = pins::Pins::default();
    displays.iter().map(|(name, item)| display::read(name, item, &mut pins)).collect()
}
