//! Turns the place of a part into a region: its options, and what it holds.

use std::time::Duration;

use anyhow::{Result, ensure};
use lcdbus::{Area, Image};
use lcdbus_contract::limits::MAX_TEXT_BYTES;
use lcdbus_contract::{Align, Choice, Options, Overflow, Unit, Value};
use lcdctl_picture::{self as picture, Recipe, Target};

use super::changes::{Definition, EMPTY, Shown};
use super::layout::{Place, Role};
use super::need;
use super::screen::Screen;
use super::values::{Latest, Remark, shortened};
use crate::file::{Content, Part};
use crate::template::MISSING;

/// With less, writing a part again in time would keep the board busy.
const MIN_TTL: Duration = Duration::from_secs(2);

/// Whether it has the texts of several parts, to scroll as one.
pub(super) fn is_joined(place: &Place) -> bool {
    place.parts.len() > 1 && place.align != Align::Split
}

/// Such as `home.2.1`, for the first region of the second line. So when a list changes, its regions
/// stay where they are, and only get other texts.
pub(super) fn names(places: &[Place], sheet: &str) -> Vec<String> {
    let lines = places.chunk_by(|one, next| one.line == next.line);
    let numbered = lines.flat_map(|line| line.iter().zip(1..));
    numbered.map(|(place, number)| format!("{sheet}.{}.{number}", place.line + 1)).collect()
}

fn own_options(screen: &Screen, part: &Part, role: Role) -> Options {
    let layer = match part.options.get("layer") {
        Some(Value::Integer(layer)) => *layer,
        _ => 0,
    };
    let mut options = part.options.clone();
    let mut set = |key: &str, value| options.insert(key.to_owned(), value);

    set("invert", Value::Flag(role == Role::Content && part.manner.invert && screen.has_dots()));
    if role != Role::Content {
        let step = if role == Role::Rule { 1 } else { -1 };
        set("layer", Value::Integer(layer.saturating_add(step)));
    }
    if role != Role::Content || matches!(part.content, Content::Icon(_)) {
        set("frame", Value::Flag(false));
    }
    options
}

/// `part` is the first of `place`.
pub(super) fn definition(screen: &Screen, part: &Part, place: &Place, sheet: &str) -> Definition {
    let unit = if screen.has_dots() { Unit::Dots } else { Unit::Cells };
    let from_layout = [
        ("page", Value::Text(sheet.to_owned())),
        ("bound", Value::Flag(true)),
        ("unit", unit.value()),
        ("align", place.align.value()),
        ("font", Value::Text(place.font.name().to_owned())),
    ];

    let mut options = own_options(screen, part, place.role);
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

fn bar(screen: &Screen, area: Area, latest: &Latest) -> Shown {
    let [Some(fraction)] = latest.history.fractions(1)[..] else { return missing() };
    // A change of less than a dot is not worth sending.
    let dots = f64::from(area.columns.max(area.rows) * screen.unit().width);
    Shown::Bar((fraction * dots).round() / dots)
}

fn graph(area: Area, latest: &Latest) -> Shown {
    let fractions = latest.history.fractions(area.columns as usize);
    if fractions.iter().all(Option::is_none) {
        return missing();
    }
    Shown::Graph(fractions.into_iter().map(|fraction| fraction.unwrap_or(0.0)).collect())
}

fn code(text: &str, target: Target) -> Result<Image> {
    let side = picture::qr_side(text)?;
    let Target { width, height, .. } = target;
    ensure!(
        side <= width.min(height).into(),
        "this code needs {side}x{side} dots, and has {width}x{height}; shorten its text, or take away its rows and columns"
    );
    picture::qr(text, target)
}

fn draw(latest: &Latest, target: Target) -> Result<Image> {
    match (latest.icon, &latest.picture) {
        (Some(icon), _) => Ok(icon.draw(target.width, target.height)),
        (_, Some(own)) => {
            let options = picture::Options { is_literal: own.is_literal, ..Default::default() };
            Ok(Recipe::new(&own.pixels, target, options).convert(&own.pixels))
        }
        _ => code(&latest.printed.text, target),
    }
}

/// The dots of an icon, a picture or a code. They are drawn only if they or their size have changed.
fn image(screen: &Screen, part: &Part, area: Area, latest: &mut Latest) -> Result<Shown> {
    let has_size = |image: &Image| [image.width(), image.height()] == [area.columns, area.rows];
    let target = Target {
        width: area.columns as u16,
        height: area.rows as u16,
        has_cells: false,
        driven_is_light: screen.is_negative != part.manner.invert,
    };

    let image = latest.drawn.take().filter(has_size).map_or_else(|| draw(latest, target), Ok)?;
    Ok(Shown::Image(latest.drawn.insert(image).clone()))
}

/// What a region holds that has the texts of several parts.
pub(super) fn several_texts<'a>(
    place: &Place,
    parts: impl Iterator<Item = (&'a Part, &'a Latest)>,
) -> Shown {
    let texts = parts
        .filter(|(part, _)| matches!(part.content, Content::Text(_) | Content::Qr(_)))
        .map(|(_, latest)| latest.printed.text.replace(['\t', '\n'], " "));

    let text = if is_joined(place) {
        texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
    } else {
        texts.collect::<Vec<_>>().join("\t")
    };
    Shown::Text(shortened(text, MAX_TEXT_BYTES))
}

/// What the region of one part holds.
pub(super) fn content(
    screen: &Screen,
    part: &Part,
    area: Area,
    latest: &mut Latest,
    remarks: &mut Vec<Remark>,
) -> Shown {
    let is_drawn = match part.content {
        Content::Bar(_) => return bar(screen, area, latest),
        Content::Graph(_) => return graph(area, latest),
        // Nobody could see that the code is wrong.
        Content::Qr(_) if screen.has_dots() && latest.printed.has_gaps => return missing(),
        Content::Icon(_) if !screen.draws_icon(area.rows) || latest.icon.is_none() => {
            let symbol = latest.icon.and_then(|icon| icon.symbol);
            return symbol.map_or(EMPTY, |symbol| Shown::Text(symbol.into()));
        }
        Content::Text(_) => false,
        Content::Qr(_) | Content::Image(_) | Content::Icon(_) => screen.has_dots(),
    };
    if !is_drawn {
        return Shown::Text(need::folded(screen, part, &latest.printed.text));
    }

    image(screen, part, area, latest).unwrap_or_else(|error| {
        remarks.push(Remark::at(part.line, format!("{error:#}")));
        missing()
    })
}
