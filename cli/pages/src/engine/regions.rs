//! Turns the place of a part into a region: its options, and what it holds.

use lcdbus_contract::{Choice, Unit, Value};
use lcdctl_picture::{self as picture, Recipe, Target};

use super::changes::{Definition, Shown};
use super::layout::Place;
use super::screen::Screen;
use super::values::{Latest, Remark};
use crate::file::{Content, Page, Part};
use crate::template::MISSING;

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
    if let [first, second] = &latest[place.parts.clone()] {
        let texts = [first, second].map(|latest| latest.text.replace(['\t', '\n'], " "));
        return Shown::Text(texts.join("\t"));
    }

    let part = &page.parts[place.parts.start];
    let latest = &latest[place.parts.start];
    match &part.content {
        Content::Qr(code) if screen.has_dots() => {
            match picture::qr(&latest.text, target(screen, part, place)) {
                Ok(image) => Shown::Image(image),
                Err(error) => {
                    remarks.push(Remark { line: code.line, text: format!("{error:#}") });
                    missing()
                }
            }
        }
        Content::Text(_) | Content::Qr(_) => Shown::Text(latest.text.clone()),
        Content::Bar(_) => bar(screen, place, latest),
        Content::Graph(_) => graph(place, latest),
        Content::Image { picture, is_literal } => {
            let options = picture::Options { is_literal: *is_literal, ..Default::default() };
            let recipe = Recipe::new(picture, target(screen, part, place), options);
            Shown::Image(recipe.convert(picture))
        }
    }
}
