//! Guesses at what an unknown name was meant to be. No guess is better than a wrong one.

use lcdbus_content::scene::{PAGE_OPTIONS, Quoted, REGION_OPTIONS};
use lcdbus_driver::catalogue::{MODULES, Module};

use super::{display, keys, menu, module, paged, wiring};

const LONGEST_COMPARED: usize = 64;
/// The letters with which the names of display controllers begin, before their number.
const CHIP_PREFIXES: [&str; 16] = [
    "aip", "ch", "gc", "ili", "ist", "ks", "nt", "pcd", "ra", "sed", "sh", "ssd", "st", "t", "uc",
    "us",
];
/// What shops call modules and their controllers, and how our name for each begins.
const TRADE_NAMES: [(&str, &str); 7] = [
    ("mini12864", "uc1701"),
    ("gfx", "st7567-gfx"),
    ("jlx", "st7567-jlx"),
    ("ssd1315", "ssd1306"),
    ("weh", "ws0010"),
    ("rs0010", "ws0010"),
    ("0.91", "ssd1306-128x32"),
];
const HD44780_CLONES: [&str; 3] = ["st7066", "ks0066", "aip31066"];

/// In lower case, with no separators.
fn bare(name: &str) -> String {
    let name = name.chars().take(LONGEST_COMPARED).collect::<String>().to_lowercase();
    name.replace(['*', '×'], "x").chars().filter(|character| character.is_alphanumeric()).collect()
}

/// The name that `word` misspells, shortens or lengthens.
fn nearest<'k>(word: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let word = bare(word);
    let distance = |name: &str| {
        let name = bare(name);
        let (edits, shorter) =
            (strsim::damerau_levenshtein(&word, &name), word.len().min(name.len()));
        let is_part = shorter >= 3 && (name.starts_with(&word) || word.starts_with(&name));
        (edits <= (shorter + 1) / 4 || is_part).then_some(edits)
    };
    let near = known.into_iter().filter_map(|name| Some((distance(name)?, name)));
    near.min_by_key(|(edits, _)| *edits).map(|(_, name)| name)
}

/// The tables that have `key`.
fn homes(key: &str) -> Vec<&'static str> {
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
        ("[display.NAME.menu.item.ITEM]", &[&["kind"], &menu::item_options()]),
    ];
    let homes = tables.into_iter().filter(|(_, keys)| keys.iter().any(|keys| keys.contains(&key)));
    homes.map(|(table, _)| table).collect()
}

pub(super) fn unknown_key(key: &str, known: &[&str]) -> String {
    match (homes(key), nearest(key, known.iter().copied())) {
        (homes, _) if !homes.is_empty() => {
            format!("unknown key here; it belongs in {}", homes.join(" or "))
        }
        (_, Some(guess)) => format!("unknown key; the nearest known key is {guess:?}"),
        (_, None) => format!("unknown key; the keys here are {}", known.join(", ")),
    }
}

/// The numbers by which shops and part numbers give the size of a module.
fn sizes(module: &Module) -> Vec<String> {
    let (across, down) = module.family.size();
    vec![
        format!("{across}x{down}"),
        format!("{across}x{down:02}"),
        format!("{down}x{across}"),
        format!("{across:02}{down:02}"),
        format!("{across}{down:03}"),
    ]
}

/// Whether `size` stands in `name` with no digit beside it.
fn has_size(name: &str, size: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    name.match_indices(size).any(|(at, _)| {
        !name[..at].ends_with(is_digit) && !name[at + size.len()..].starts_with(is_digit)
    })
}

fn is_generic(module: &Module) -> bool {
    module.name.starts_with(char::is_lowercase)
}

/// Whether `word` is the name of a controller that no module of the catalogue has.
fn is_other_controller(word: &str) -> bool {
    let has_number = |rest: &str| rest.bytes().take_while(u8::is_ascii_digit).count() >= 4;
    let is_chip =
        CHIP_PREFIXES.iter().filter_map(|prefix| word.strip_prefix(prefix)).any(has_number);

    let listed = MODULES.iter().map(|module| module.controller.to_lowercase());
    let traded = TRADE_NAMES.iter().map(|(sold, _)| *sold).chain(HD44780_CLONES).map(str::to_owned);
    let is_known = listed.chain(traded).any(|known| word.starts_with(&known));
    (is_chip && !is_known) || word.contains("tft")
}

fn guess_module(name: &str) -> Option<&'static str> {
    let spelt = name.to_lowercase().replace(['*', '×'], "x").replace(" x ", "x");
    if spelt.split(|character: char| !character.is_alphanumeric()).any(is_other_controller) {
        return None;
    }
    let traded = TRADE_NAMES.iter().find(|(sold, _)| spelt.contains(sold)).map(|(_, start)| *start);
    let is_meant = |module: &&Module| match traded {
        Some(start) => module.name.starts_with(start),
        None if spelt.contains("oled") => module.family.is_oled(),
        None => module
            .name
            .split_once('-')
            .is_some_and(|(chip, _)| chip != "hd44780" && spelt.contains(chip)),
    };
    let mut of_its_kind = MODULES.iter().filter(is_meant);
    let has_its_size = |module: &&Module| sizes(module).iter().any(|size| has_size(&spelt, size));
    if let Some(module) = of_its_kind.clone().find(has_its_size).or(of_its_kind.next()) {
        return Some(module.name);
    }
    let (generic, named): (Vec<&Module>, Vec<&Module>) =
        MODULES.iter().partition(|m| is_generic(m));
    let is_same = |module: &&&Module| bare(module.name) == bare(name);
    let of_any_make = MODULES.iter().filter(|module| module.name.starts_with("hd44780"));
    let same = generic.iter().find(is_same).map(|module| module.name);
    same.or_else(|| nearest(name, named.iter().map(|module| module.name)))
        .or_else(|| of_any_make.chain(MODULES).find(has_its_size).map(|module| module.name))
}

pub fn unknown_module(name: &str) -> String {
    let names: Vec<&str> = MODULES.iter().map(|module| module.name).collect();
    let guess =
        guess_module(name).map_or(String::new(), |guess| format!("the nearest is {guess:?}, and "));
    format!("there is no module {}; {guess}the catalogue has {}", Quoted(name), names.join(", "))
}
