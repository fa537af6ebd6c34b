//! Guesses which module an unknown name means. No guess is better than a wrong one.

use lcdbus_content::base::Quoted;
use lcdbus_driver::catalogue::{Light, MODULES, Module};
use lcdbus_files::spelling::{nearest, simplified};

/// The letters with which the names of display controllers begin, before their number.
const CHIP_PREFIXES: [&str; 16] = [
    "aip", "ch", "gc", "ili", "ist", "ks", "nt", "pcd", "ra", "sed", "sh", "ssd", "st", "t", "uc",
    "us",
];
const HD44780_CLONES: [&str; 3] = ["st7066", "ks0066", "aip31066"];

/// The numbers by which shops and part numbers give the size of a module.
fn sizes(module: &Module) -> Vec<String> {
    let (across, down) = module.describe().size;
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

/// Whether `word` is the name of a controller that no module of the catalogue has.
fn is_other_controller(word: &str) -> bool {
    let has_number = |rest: &str| rest.bytes().take_while(u8::is_ascii_digit).count() >= 4;
    let is_chip =
        CHIP_PREFIXES.iter().filter_map(|prefix| word.strip_prefix(prefix)).any(has_number);

    let listed = MODULES.iter().map(|module| module.controller.to_lowercase());
    let nicknames = MODULES.iter().flat_map(|module| module.nicknames).copied();
    let traded = nicknames.chain(HD44780_CLONES).map(str::to_owned);
    let is_known = listed.chain(traded).any(|known| word.starts_with(&known));
    (is_chip && !is_known) || word.contains("tft")
}

fn has_size_of(name: &str, module: &Module) -> bool {
    sizes(module).iter().any(|size| has_size(name, size))
}

fn has_nickname_of(name: &str, module: &Module) -> bool {
    module.nicknames.iter().any(|nickname| nickname.split(' ').all(|word| name.contains(word)))
}

fn has_controller_of(name: &str, module: &Module) -> bool {
    module.name.split_once('-').is_some_and(|(chip, _)| chip != "hd44780" && name.contains(chip))
}

/// Whether `name` gives a word under which `module` is sold, or else its controller.
fn is_of_same_kind(name: &str, module: &Module) -> bool {
    if MODULES.iter().any(|any| has_nickname_of(name, any)) {
        return has_nickname_of(name, module);
    }
    if MODULES.iter().any(|any| has_controller_of(name, any)) {
        return has_controller_of(name, module);
    }
    name.contains("oled") && module.describe().light != Light::Backlight
}

fn by_kind(name: &str) -> Option<&'static str> {
    let mut of_its_kind = MODULES.iter().filter(|module| is_of_same_kind(name, module));
    let of_its_size = of_its_kind.clone().find(|module| has_size_of(name, module));
    Some(of_its_size.or(of_its_kind.next())?.name)
}

/// A part number may be misspelt. A generic name may differ only in its separators, since one
/// other digit makes it another module.
fn by_spelling(name: &str) -> Option<&'static str> {
    let names = MODULES.iter().map(|module| module.name);
    let part_numbers = names.clone().filter(|name| name.starts_with(char::is_uppercase));
    let same = names.clone().find(|known| simplified(known) == simplified(name));
    same.or_else(|| nearest(name, part_numbers))
}

fn by_size(name: &str) -> Option<&'static str> {
    let of_any_make = MODULES.iter().filter(|module| module.name.starts_with("hd44780"));
    // A name with no word of an OLED is more likely an LCD's.
    let lcds = MODULES.iter().filter(|module| module.describe().light == Light::Backlight);
    Some(of_any_make.chain(lcds).chain(MODULES).find(|module| has_size_of(name, module))?.name)
}

/// A word such as a maker's name, if only one module is known by it.
fn by_description(name: &str) -> Option<&'static str> {
    let has_word =
        |words: &str| words.split([' ', ',']).any(|word| word.eq_ignore_ascii_case(name));
    let known = MODULES.iter().filter(|module| module.known_as.is_some_and(has_word));

    match known.collect::<Vec<_>>()[..] {
        // A shorter word would be one such as "or".
        [only] if name.len() > 3 => Some(only.name),
        _ => None,
    }
}

fn guess_module(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase().replace(['*', '×'], "x").replace(" x ", "x");
    if name.split(|character: char| !character.is_alphanumeric()).any(is_other_controller) {
        return None;
    }
    [by_kind, by_spelling, by_size, by_description].iter().find_map(|guess| guess(&name))
}

pub fn unknown_module(name: &str) -> String {
    let names: Vec<&str> = MODULES.iter().map(|module| module.name).collect();
    let guess =
        guess_module(name).map_or(String::new(), |guess| format!("the nearest is {guess:?}, and "));
    format!("there is no module {}; {guess}the catalogue has {}", Quoted(name), names.join(", "))
}
