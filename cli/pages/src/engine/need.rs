//! The room that each part needs.

use std::net::IpAddr;
use std::time::Duration;

use lcdbus_content::scene::Lettering;
use lcdbus_contract::{Choice, Overflow};
use lcdctl_picture::{Icon, qr_side};

use super::screen::{BIG_ROWS, Screen, Size};
use super::values::Latest;
use crate::file::{Content, Part};
use crate::template::{MISSING, Printed};

/// A text that has become a little shorter keeps its room this long, so that nothing jumps about.
const HOLD: Duration = Duration::from_secs(10);
const HELD_COLUMNS: u32 = 2;

/// A text that is this many times as wide as its short figure counts as words.
const WORDS_TO_FIGURE: u32 = 8;
/// No display has more sizes of big text.
const BIG_SIZES: usize = 8;

/// The room that a part needs. The widths are those of its text, or of the symbol of its icon.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Need {
    pub font: Lettering,
    /// With less, it would be cut.
    pub least: u32,
    /// With this, its figures can grow without moving anything.
    pub usual: u32,
    /// The width of its longest figure or address, which is hard to read while it moves.
    pub figure: u32,
    pub starts_with_figure: bool,
    /// It starts with a minus, which would be lost beside a symbol.
    pub has_sign: bool,
    /// What big text takes in each size that the display has, from the lowest.
    pub big_sizes: [Option<Size>; BIG_SIZES],
    /// What big text takes in the display's own font.
    pub small: u32,
    /// The size of its picture, or the least of its code or icon. Without one, those are left out.
    pub picture: Option<Size>,
}

pub(super) fn scrolls(part: &Part) -> bool {
    let overflow = part.options.get("overflow").and_then(lcdbus_contract::Value::as_text);
    overflow.and_then(Overflow::named) == Some(Overflow::Scroll)
}

/// The height of a text or a meter before it gets any of the spare height.
pub(super) fn height_of(screen: &Screen, part: &Part) -> u32 {
    let (font, cell) = screen.font(part);
    let is_big =
        font == Lettering::Big && matches!(part.content, Content::Text(_) | Content::Qr(_));

    let height = match part.extent.rows {
        Some(rows) => rows * cell.height,
        None if is_big && !screen.has_dots() => BIG_ROWS,
        None if is_big => {
            let heights = screen.big_heights().into_iter();
            heights.filter(|height| 2 * height <= 3 * cell.height).fold(cell.height, u32::max)
        }
        None => cell.height,
    };
    height.min(screen.size.height)
}

/// The text with the lines that its part has no rows for joined to the last, where they can scroll.
pub(super) fn folded(screen: &Screen, part: &Part, text: &str) -> String {
    if !text.contains('\n') || !scrolls(part) {
        return text.to_owned();
    }

    let (font, cell) = screen.font(part);
    let rows = match (font, part.extent.rows) {
        (Lettering::Big, None) if screen.has_dots() => BIG_ROWS,
        (Lettering::Big, _) if !screen.has_dots() => height_of(screen, part) / BIG_ROWS,
        _ => height_of(screen, part) / cell.height,
    };
    let rows = rows.max(1) as usize;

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

fn big_sizes(screen: &Screen, text: &str) -> [Option<Size>; BIG_SIZES] {
    let lines = text.lines().count().max(1) as u32;
    let heights = screen.big_heights();

    std::array::from_fn(|place| {
        let height = Some(heights.get(place)? * lines).filter(|&all| all <= screen.size.height)?;
        Some(Size { width: screen.width_of(text, Lettering::Big, height), height })
    })
}

impl Need {
    fn of_text(screen: &Screen, part: &Part, printed: &Printed) -> Self {
        let (mut font, _) = screen.font(part);
        let height = height_of(screen, part);
        let text = folded(screen, part, &printed.text);

        // Small digits that can be read at a glance are better than big ones that scroll.
        let fits = |font| screen.width_of(&text, font, height) <= screen.size.width;
        if font == Lettering::Big && !screen.has_dots() && !fits(font) && fits(Lettering::Default) {
            font = Lettering::Default;
        }

        // On dots, big text shrinks to the lowest font before it is cut.
        let least_height = if screen.has_dots() { 0 } else { height };
        let least = screen.width_of(&text, font, least_height);
        let figures = text.split_whitespace().filter(|word| is_figure(word));
        let figure = figures.max_by_key(|word| word.len()).map_or(0, |word| match word == text {
            true => least,
            false => screen.width_of(word, font, least_height),
        });

        // A long name with a number in it is read as words are.
        let figure = if WORDS_TO_FIGURE * figure < least && figure < 3 * screen.cell.width {
            0
        } else {
            figure
        };

        let widest =
            format!("{text}{}", "0".repeat(printed.spare_digits.min(screen.size.width as usize)));
        let first_word = text.split_whitespace().next().unwrap_or_default();
        let is_big = font == Lettering::Big;
        Self {
            font,
            least,
            small: if is_big { screen.width_of(&text, Lettering::Default, height) } else { 0 },
            usual: screen.width_of(&widest, font, height),
            figure,
            starts_with_figure: is_figure(first_word) || first_word.starts_with(MISSING),
            has_sign: first_word.starts_with(['-', '+']) && is_figure(first_word),
            big_sizes: if is_big { big_sizes(screen, &text) } else { Default::default() },
            picture: None,
        }
    }

    fn of_icon(screen: &Screen, part: &Part, icon: Icon) -> Self {
        let font =
            Some(screen.font(part).0).filter(|&font| font != Lettering::Big).unwrap_or_default();
        let width = |symbol: char| screen.width_of(&symbol.to_string(), font, 0);
        Self { font, least: icon.symbol.map_or(0, width), ..Self::of_picture(1, 1) }
    }

    fn of_picture(width: u32, height: u32) -> Self {
        Self { picture: Some(Size { width, height }), ..Self::default() }
    }

    pub fn of(screen: &Screen, part: &Part, latest: &Latest) -> Self {
        match (&part.content, latest.icon, &latest.picture) {
            (Content::Qr(_), ..) if screen.has_dots() => {
                let side = qr_side(&latest.printed.text).unwrap_or(1);
                Self::of_picture(side, side)
            }
            (Content::Text(_) | Content::Qr(_), ..) => Self::of_text(screen, part, &latest.printed),
            (Content::Icon(_), Some(icon), _) => Self::of_icon(screen, part, icon),
            (Content::Image(_), _, Some(picture)) if screen.has_dots() => {
                Self::of_picture(picture.pixels.width(), picture.pixels.height())
            }
            _ => Self::default(),
        }
    }

    /// The need of the same text, if it is not big.
    pub fn made_small(self) -> Self {
        let Self { small, figure, starts_with_figure, has_sign, .. } = self;
        let figure = figure.min(small);
        Self { least: small, usual: small, figure, starts_with_figure, has_sign, ..Self::default() }
    }

    /// The need of a column that has both. A name with a number in it does not make it one of figures.
    pub fn beside(self, other: Self) -> Self {
        let mut by_width = [self, other];
        by_width.sort_by_key(|need| (need.picture.is_some(), need.least));
        let [narrower, wider] = by_width;

        let is_figure = wider.starts_with_figure || 2 * wider.figure >= wider.least;
        Self {
            figure: if is_figure { wider.figure } else { 0 },
            starts_with_figure: self.starts_with_figure && other.starts_with_figure,
            has_sign: self.has_sign || other.has_sign,
            ..wider.with(narrower)
        }
    }

    /// Enough for both.
    fn with(mut self, earlier: Self) -> Self {
        self.least = self.least.max(earlier.least);
        self.usual = self.usual.max(earlier.usual);
        if self.figure > 0 {
            self.figure = self.figure.max(earlier.figure);
        }

        for (size, earlier) in self.big_sizes.iter_mut().zip(earlier.big_sizes) {
            if let (Some(size), Some(earlier)) = (size, earlier) {
                size.width = size.width.max(earlier.width);
            }
        }
        self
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

        let is_held =
            is_nearly_the_same && latest.picture.is_none() && now.abs_diff(self.needed_at) < HOLD;
        self.held = if is_held { latest.with(held) } else { latest };
        if self.held == latest {
            self.needed_at = now;
        }
    }
}
