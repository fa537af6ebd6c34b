//! The room that each part needs.

use std::net::IpAddr;
use std::time::Duration;

use lcdbus_content::scene::Lettering;
use lcdbus_contract::{Choice, Overflow};

use super::screen::{BIG_ROWS, Screen};
use crate::file::{Content, Page, Part};
use crate::template::Printed;

/// A text that has become a little shorter keeps its room this long, so that nothing jumps about.
const HOLD: Duration = Duration::from_secs(10);
const HELD_COLUMNS: u32 = 2;

/// The room that the text of a part needs.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Need {
    pub font: Lettering,
    /// With less, it would be cut.
    pub least: u32,
    /// With this, its figures can grow without moving anything.
    pub usual: u32,
    /// It has a figure or an address, which is hard to read while it moves.
    pub has_figure: bool,
}

pub(super) fn is_picture(screen: &Screen, part: &Part) -> bool {
    screen.has_dots() && matches!(part.content, Content::Image { .. } | Content::Qr(_))
}

pub(super) fn scrolls(part: &Part) -> bool {
    let overflow = part.options.get("overflow").and_then(lcdbus_contract::Value::as_text);
    overflow.and_then(Overflow::named) == Some(Overflow::Scroll)
}

pub(super) fn height_of(screen: &Screen, page: &Page, part: &Part) -> u32 {
    let (font, cell) = screen.font(page, part);
    let default_rows = match part.content {
        _ if is_picture(screen, part) => screen.size.height,
        Content::Text(_) | Content::Qr(_) if font == Lettering::Big => BIG_ROWS,
        _ => 1,
    };
    (part.rows.unwrap_or(default_rows) * cell.height).min(screen.size.height)
}

/// The text with the lines that its part has no rows for joined to the last, where they can scroll.
pub(super) fn folded(screen: &Screen, page: &Page, part: &Part, text: &str) -> String {
    if !text.contains('\n') || !scrolls(part) || is_picture(screen, part) {
        return text.to_owned();
    }

    let (font, cell) = screen.font(page, part);
    let is_big_on_cells = font == Lettering::Big && !screen.has_dots();
    let line_height = if is_big_on_cells { BIG_ROWS } else { cell.height };
    let rows = (height_of(screen, page, part) / line_height).max(1) as usize;

    let mut lines: Vec<&str> = text.trim_end().splitn(rows, '\n').collect();
    let last = lines.pop().unwrap_or_default().lines().collect::<Vec<_>>().join(" ");
    lines.push(&last);
    lines.join("\n")
}

fn is_figure(word: &str) -> bool {
    let word = word.trim_start_matches(|c: char| !c.is_alphanumeric());
    word.starts_with(|c: char| c.is_ascii_digit())
        || word.contains("://")
        || word.parse::<IpAddr>().is_ok()
}

impl Need {
    pub fn of(screen: &Screen, page: &Page, part: &Part, printed: &Printed) -> Self {
        let (mut font, _) = screen.font(page, part);
        let height = height_of(screen, page, part);
        let text = folded(screen, page, part, &printed.text);

        // Small digits that can be read at a glance are better than big ones that scroll.
        let fits = |font| screen.width_of(&text, font, height) <= screen.size.width;
        if font == Lettering::Big && !screen.has_dots() && !fits(font) && fits(Lettering::Default) {
            font = Lettering::Default;
        }

        // On dots, big text shrinks to the lowest font before it is cut.
        let least_height = if screen.has_dots() { 0 } else { height };
        let widest =
            format!("{text}{}", "0".repeat(printed.spare_digits.min(screen.size.width as usize)));
        Self {
            font,
            least: screen.width_of(&text, font, least_height),
            usual: screen.width_of(&widest, font, height),
            has_figure: text.split_whitespace().any(is_figure),
        }
    }
}

/// The need that the layout goes by.
#[derive(Default)]
pub(super) struct HeldNeed {
    pub held: Need,
    pub latest: Need,
    /// When the text last took all that is held.
    needed_at: Duration,
}

impl HeldNeed {
    pub fn advance(&mut self, screen: &Screen, now: Duration) {
        let Self { held, latest, .. } = *self;
        let slack = HELD_COLUMNS * screen.cell.width;
        let is_nearly_the_same = held.font == latest.font
            && held.least <= latest.least + slack
            && held.usual <= latest.usual + slack;

        if is_nearly_the_same && now.abs_diff(self.needed_at) < HOLD {
            self.held = Need {
                least: held.least.max(latest.least),
                usual: held.usual.max(latest.usual),
                ..latest
            };
        } else {
            self.held = latest;
        }
        if self.held == latest {
            self.needed_at = now;
        }
    }
}
