//! Material Design Icons by their names: as outlines, and where those would be too small, as symbols.

mod drawing;
mod outlines;

use anyhow::{Result, anyhow};
use lcdbus::Image;
use lcdbus_contract::Quoted;
use lcdbus_files::spelling;

use outlines::OUTLINES;

/// With fewer dots, few outlines can be told apart.
pub const MIN_ICON_DOTS: u32 = 12;
const PREFIX: &str = "mdi:";

/// The states of Home Assistant's weather that are not in the name of their icon.
const ALIASES: [(&str, &str); 3] = [
    ("weather-clear-night", "weather-night"),
    ("weather-partlycloudy", "weather-partly-cloudy"),
    ("weather-exceptional", "alert-circle-outline"),
];

/// Each line is a symbol of the daemon's fonts, and the icons that it stands for.
const SYMBOLS: &str = include_str!("symbols.txt");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Icon {
    outline: &'static str,
    model: &'static str,
    /// What stands for it in a cell, or in a low line of dots.
    pub symbol: Option<char>,
}

/// A constant has a `_` before each digit, which the name has only before a number.
fn name_of(constant: &str) -> String {
    let mut name = String::new();
    for word in constant.to_ascii_lowercase().split('_') {
        let is_digit = word.len() == 1 && word.starts_with(|first: char| first.is_ascii_digit());
        let goes_on = name.ends_with(|last: char| last.is_ascii_digit()) || name.ends_with("-co");
        if !(name.is_empty() || is_digit && goes_on) {
            name.push('-');
        }
        name += word;
    }
    name
}

fn outline_of(name: &str) -> Option<&'static str> {
    let first_letter = name.bytes().next()?.to_ascii_uppercase();
    let mut near = OUTLINES.iter().filter(|(constant, _)| constant.as_bytes()[0] == first_letter);
    near.find(|(constant, _)| name_of(constant) == name).map(|(_, outline)| *outline)
}

/// The outline that the icons of a series, such as `battery-10` to `battery-90`, are all fitted by.
fn model_of(name: &str) -> Option<&'static str> {
    let (series, step) = name.rsplit_once('-')?;
    step.parse::<u8>().ok().and_then(|_| outline_of(&format!("{series}-outline")))
}

fn symbol_of(name: &str) -> Option<char> {
    let line = SYMBOLS.lines().find(|line| line.split(' ').any(|word| word == name))?;
    line.chars().next()
}

fn unknown(name: &str) -> anyhow::Error {
    let names = Icon::names();
    let guess = match spelling::nearest(name, names.iter().map(String::as_str)) {
        Some(nearest) => format!("the nearest is {nearest:?}, and "),
        None => String::new(),
    };
    anyhow!("lcdbus has no icon {}; {guess}`lcdctl icons` lists the names", Quoted(name))
}

impl Icon {
    /// All names, in the order of the alphabet.
    pub fn names() -> Vec<String> {
        let mut names: Vec<String> = OUTLINES.iter().map(|(own, _)| name_of(own)).collect();
        names.extend(ALIASES.map(|(alias, _)| alias.to_owned()));
        names.sort();
        names
    }

    pub fn named(written: &str) -> Result<Self> {
        let name = written.trim().to_ascii_lowercase().replace('_', "-");
        let name = name.strip_prefix(PREFIX).unwrap_or(&name);
        let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, own)| own);

        let outline = outline_of(name).ok_or_else(|| unknown(name))?;
        Ok(Self { outline, model: model_of(name).unwrap_or(outline), symbol: symbol_of(name) })
    }

    /// It is as large as fits, and in the middle.
    pub fn draw(self, width: u16, height: u16) -> Image {
        drawing::draw(self.outline, self.model, width, height)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_icon_has_dots_at_the_smallest_size() {
        let names = Icon::names();
        assert!(names.len() >= 300 && names.windows(2).all(|pair| pair[0] != pair[1]));

        for name in names {
            let image = Icon::named(&name).unwrap().draw(12, 12);
            let dots: u32 = image.bits().iter().map(|byte| byte.count_ones()).sum();
            assert!((6..140).contains(&dots), "{name} has {dots} dots");
        }
    }

    #[test]
    fn every_weather_of_home_assistant_has_an_icon_and_a_symbol() {
        let states = "clear-night cloudy exceptional fog hail lightning lightning-rainy \
            partlycloudy pouring rainy snowy snowy-rainy sunny windy windy-variant";
        for state in states.split(' ') {
            assert!(Icon::named(&format!("mdi:weather-{state}")).unwrap().symbol.is_some());
        }
    }

    #[test]
    fn each_symbol_stands_for_icons_that_exist() {
        for line in SYMBOLS.lines() {
            for name in line.split(' ').skip(1) {
                assert_eq!(Icon::named(name).unwrap().symbol, line.chars().next(), "{name}");
            }
        }
    }

    #[test]
    fn a_warning_keeps_its_mark_at_twelve_dots() {
        let image = Icon::named("alert").unwrap().draw(12, 12);
        let is_hole = |x, y| !image.get(x, y) && image.get(x - 1, y) && image.get(x + 1, y);
        let holes = (1..11).flat_map(|x| (0..12).filter(move |&y| is_hole(x, y)));
        assert!(holes.count() >= 3);
    }

    #[test]
    fn names_with_numbers_are_the_usual_ones() {
        for name in ["battery-charging-100", "cpu-64-bit", "molecule-co2", "wifi-strength-2"] {
            assert!(Icon::named(name).is_ok(), "{name}");
        }
    }

    #[test]
    fn a_fuller_battery_has_all_the_dots_of_an_emptier_one() {
        for side in [12, 16, 21] {
            let draw = |tens| Icon::named(&format!("battery-{tens}0")).unwrap().draw(side, side);
            for tens in 1..9 {
                let (less, more) = (draw(tens), draw(tens + 1));
                assert!(less.bits().iter().zip(more.bits()).all(|(less, more)| less & !more == 0));
            }
        }
    }

    #[test]
    fn an_unknown_name_gets_the_nearest() {
        let message = Icon::named("termometer").unwrap_err().to_string();
        assert!(message.contains("the nearest is \"thermometer\""), "{message}");
    }
}
