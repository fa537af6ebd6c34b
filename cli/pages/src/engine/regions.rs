//! Turns the place of a part into a region: its options, and what it holds.

use std::time::Duration;

use lcdbus_contract::limits::MAX_TEXT_BYTES;
use lcdbus_contract::{Align, Choice, Overflow, Unit, Value};
use lcdctl_picture::{self as picture, Recipe, Target};

use super::changes::{Definition, Shown};
use super::layout::Place;
use super::need;
use super::screen::Screen;
use super::values::{Latest, Remark, shortened};
use crate::file::{Content, Page, Part};
use crate::template::MISSING;

/// With less, writing a part again in time would keep the board busy.
const MIN_TTL: Duration = Duration::from_secs(2);

/// Whether it has the texts of several parts, to scroll as one.
pub(super) fn is_joined(place: &Place) -> bool {
    place.parts.len() > 1 && place.align != Align::Split
}

/// Such as `home.2.1`, for the first part of the second row. `first_sheet` is the name of its page.
pub(super) fn name(page: &Page, place: &Place, first_sheet: &str) -> String {
    let row = page.parts[place.parts.start].row;
    let before = page.parts[..place.parts.start].iter().filter(|part| part.row == row).count();
    format!("{first_sheet}.{}.{}", row + 1, before + 1)
}

pub(super) fn definition(screen: &Screen, page: &Page, place: &Place, sheet: &str) -> Definition {
    let part = &page.parts[place.parts.start];
    let unit = if screen.has_dots() { Unit::Dots } else { Unit::Cells };
    let from_layout = [
        ("page", Value::Text(sheet.to_owned())),
        ("bound", Value::Flag(true)),
        ("unit", unit.value()),
        ("align", place.align.value()),
        ("font", Value::Text(place.font.name().to_owned())),
        ("invert", Value::Flag(part.invert && screen.has_dots())),
    ];

    let mut options = part.options.clone();
    options.extend(from_layout.map(|(key, value)| (key.to_owned(), value)));
    if is_joined(place) {
        options.insert("overflow".to_owned(), Overflow::Scroll.value());
    }
    if let Some(Value::Integer(ttl @ 1..)) = options.get_mut("ttl-ms") {
        *ttl = (*ttl).max(MIN_TTL.as_millis() as i64);
    }

    let area = place.area;
    Definition { placement: [area.column, area.row, area.columns, area.rows], options }
}

fn missing() -> Shown {
    Shown::Text(MISSING.to_owned())
}

fn bar(screen: &Screen, place: &Place, latest: &Latest) -> Shown {
    let Some(&Some(fraction)) = latest.fractions.back() else { return missing() };
    // A change of less than a dot is not worth sending.
    let dots = f64::from(place.area.columns.max(place.area.rows) * screen.unit().width);
    Shown::Bar((fraction * dots).round() / dots)
}

fn graph(place: &Place, latest: &Latest) -> Shown {
    let too_old = latest.fractions.len().saturating_sub(place.area.columns as usize);
    let shown = latest.fractions.range(too_old..);
    if shown.clone().all(Option::is_none) {
        return missing();
    }
    Shown::Graph(shown.map(|fraction| fraction.unwrap_or(0.0)).collect())
}

fn target(screen: &Screen, part: &Part, place: &Place) -> Target {
    Target {
        width: place.area.columns as u16,
        height: place.area.rows as u16,
        has_cells: false,
        driven_is_light: screen.is_negative != part.invert,
    }
}

/// What the region of `place` holds. `latest` has an entry for each part of the page.
pub(super) fn content(
    screen: &Screen,
    page: &Page,
    place: &Place,
    latest: &[Latest],
    remarks: &mut Vec<Remark>,
) -> Shown {
    if place.parts.len() > 1 {
        let texts = latest[place.parts.clone()]
            .iter()
            .map(|latest| latest.printed.text.replace(['\t', '\n'], " "));
        let text = if is_joined(place) {
            texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
        } else {
            texts.collect::<Vec<_>>().join("\t")
        };
        return Shown::Text(shortened(text, MAX_TEXT_BYTES));
    }

    let part = &page.parts[place.parts.start];
    let latest = &latest[place.parts.start];
    match &part.content {
        // Nobody could see that the code is wrong.
        Content::Qr(_) if screen.has_dots() && latest.printed.has_gaps => missing(),
        Content::Qr(code) if screen.has_dots() => {
            match picture::qr(&latest.printed.text, target(screen, part, place)) {
                Ok(image) => Shown::Image(image),
                Err(error) => {
                    remarks.push(Remark::at(code.line, format!("{error:#}")));
                    missing()
                }
            }
        }
        Content::Text(_) | Content::Qr(_) => {
            Shown::Text(need::folded(screen, page, part, &latest.printed.text))
        }
        Content::Bar(_) => bar(screen, place, latest),
        Content::Graph(_) => graph(place, latest),
        Content::Image { picture, is_literal } => {
            let options = picture::Options { is_literal: *is_literal, ..Default::default() };
            let recipe = Recipe::new(picture, target(screen, part, place), options);
            Shown::Image(recipe.convert(picture))
        }
    }
}
