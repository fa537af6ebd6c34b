//! A part or a stack, with the room that it has so far.

use std::ops::Range;
use std::rc::Rc;

use lcdbus_content::scene::Lettering;
use lcdbus_contract::Align;

use super::Subject;
use crate::engine::need::{self, Need};
use crate::engine::screen::{Screen, Size};
use crate::file::{Content, Extent};

const MIN_METER_COLUMNS: u32 = 3;
/// A text cannot be read while it scrolls through fewer.
pub(super) const MIN_SCROLLING_COLUMNS: u32 = 3;
/// What a picture has before it gets any of the spare height.
const MIN_PICTURE_ROWS: u32 = 2;

/// Who gets the spare width of a line: the last of these that it has.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Growth {
    #[default]
    Never,
    Picture,
    Text,
    Meter,
}

#[derive(Clone, Default)]
pub(super) enum Kind {
    #[default]
    Text,
    Big,
    Bar,
    Graph,
    Image,
    Code,
    /// It stands alone.
    Icon,
    Stack(Rc<[Line]>),
}

/// An icon, and what its symbol takes.
#[derive(Clone, Copy)]
pub(super) struct Badge {
    pub part: usize,
    pub font: Lettering,
    symbol_width: u32,
}

impl Badge {
    fn of(part: usize, need: Need) -> Option<Self> {
        need.picture.map(|_| Self { part, font: need.font, symbol_width: need.least })
    }

    /// It is 0 if the icon has no shape that low.
    pub fn width(self, screen: &Screen, height: u32) -> u32 {
        if screen.draws_icon(height) { height } else { self.symbol_width }
    }
}

#[derive(Clone, Default)]
pub(super) struct Piece {
    pub kind: Kind,
    /// It is one part, unless the texts of a row have been joined.
    pub parts: Range<usize>,
    pub icon: Option<Badge>,
    pub need: Need,
    pub font: Lettering,
    pub cell: Size,
    pub extent: Extent,
    pub align: Option<Align>,
    pub is_plain: bool,
    pub is_inverted: bool,
    pub is_in_list: bool,
    pub growth: Growth,
    pub width: u32,
    pub height: u32,
    /// With less, it is cut.
    pub least: u32,
    /// With this, words scroll, but figures still fit.
    pub firm: u32,
}

pub(super) type Line = Vec<Piece>;
/// Lines that must stay on one page.
pub(super) type Group = Vec<Line>;

/// What the pieces take side by side, if each has the width that `width` gives.
pub(super) fn total(screen: &Screen, line: &[Piece], width: impl Fn(&Piece) -> u32) -> u32 {
    let with_gaps: u32 = line.iter().map(|piece| width(piece) + screen.gap()).sum();
    with_gaps.saturating_sub(screen.gap())
}

pub(super) fn width_of(screen: &Screen, line: &[Piece]) -> u32 {
    total(screen, line, |piece| piece.width)
}

pub(super) fn height_of(line: &[Piece]) -> u32 {
    line.iter().map(|piece| piece.height).max().unwrap_or(0)
}

pub(super) fn height_of_all(lines: &[Line]) -> u32 {
    lines.iter().map(|line| height_of(line)).sum()
}

/// What a text that scrolls beside others keeps.
pub(super) fn quarter(screen: &Screen) -> u32 {
    (MIN_SCROLLING_COLUMNS * screen.cell.width).max(screen.size.width / 4)
}

/// Narrows the widest pieces until the line fits `room`, but none below what `floor` gives for it.
pub(super) fn shrink(
    screen: &Screen,
    line: &mut [Piece],
    room: u32,
    floor: impl Fn(&Piece) -> u32,
) {
    for _ in room..width_of(screen, line) {
        let can_shrink = line.iter_mut().filter(|piece| piece.width > floor(piece));
        let Some(widest) = can_shrink.max_by_key(|piece| piece.width) else { return };
        widest.width -= 1;
    }
}

/// Narrows the line to `room` if it can with no figure cut. Words are cut before texts with figures.
pub(super) fn narrow(screen: &Screen, line: &mut [Piece], room: u32) {
    shrink(screen, line, room, |piece| piece.least);
    shrink(screen, line, room, |piece| if piece.has_figure() { piece.least } else { piece.firm });
    shrink(screen, line, room, |piece| piece.firm);
}

impl Piece {
    /// Gives `None` if there is nothing to show, as for a picture on a character module.
    pub fn of(
        screen: &Screen,
        subjects: &[Subject],
        icon: Option<usize>,
        index: usize,
    ) -> Option<Self> {
        let Subject { part, need, .. } = subjects[index];
        let (font, cell) = screen.font(part);
        let mut icon = icon.and_then(|icon| Badge::of(icon, subjects[icon].need));
        let mut height = need::height_of(screen, part);

        let (kind, growth) = match part.content {
            Content::Bar(_) => (Kind::Bar, Growth::Meter),
            Content::Graph(_) => (Kind::Graph, Growth::Meter),
            Content::Image(_) => {
                let least_height =
                    need.picture?.height.clamp(cell.height, MIN_PICTURE_ROWS * cell.height);
                height = part.extent.rows.map_or(least_height, |_| height);
                (Kind::Image, Growth::Picture)
            }
            Content::Qr(_) if screen.has_dots() => {
                height = part.extent.rows.map_or(need.picture?.height.max(height), |_| height);
                (Kind::Code, Growth::Picture)
            }
            Content::Icon(_) if !screen.has_dots() && need.least == 0 => return None,
            Content::Icon(_) => {
                icon = Some(Badge::of(index, need)?);
                (Kind::Icon, Growth::Picture)
            }
            _ if need.font == Lettering::Big => (Kind::Big, Growth::Text),
            _ => {
                height = part.extent.rows.map_or(cell.height, |_| height);
                (Kind::Text, Growth::Text)
            }
        };

        let mut piece = Self {
            kind,
            parts: index..index + 1,
            icon,
            need,
            font: if growth == Growth::Text { need.font } else { font },
            cell,
            extent: part.extent,
            align: part.manner.align,
            is_plain: part.is_plain,
            is_inverted: part.manner.invert && screen.has_dots(),
            growth: if part.extent.columns.is_some() { Growth::Never } else { growth },
            ..Self::default()
        };
        piece.set_height(screen, height.min(screen.size.height));

        // An icon gives way before a figure is cut.
        if piece.has_figure() && piece.least > screen.size.width && need.least <= screen.size.width
        {
            piece.icon = None;
            piece.set_height(screen, piece.height);
        }
        Some(piece)
    }

    /// Each of `lines` is a row of it.
    pub fn stack(screen: &Screen, lines: Vec<Line>, extent: Extent) -> Self {
        let widest = |width: fn(&Piece) -> u32| {
            lines.iter().map(|line| total(screen, line, width)).max().unwrap_or(0)
        };
        let firm = widest(|piece| piece.firm);
        let own_width = extent
            .columns
            .map(|columns| (columns * screen.cell.width).min(screen.size.width).max(firm));
        let own_height =
            extent.rows.map_or(0, |rows| (rows * screen.cell.height).min(screen.size.height));
        let growth =
            lines.iter().flatten().map(|piece| piece.growth).fold(Growth::Text, Growth::max);

        Self {
            extent,
            growth: if own_width.is_some() { Growth::Never } else { growth },
            width: own_width.unwrap_or(widest(|piece| piece.width)),
            least: own_width.unwrap_or(widest(|piece| piece.least)),
            firm: own_width.unwrap_or(firm),
            height: height_of_all(&lines).max(own_height),
            kind: Kind::Stack(lines.into()),
            ..Self::default()
        }
    }

    pub fn is_cut(&self) -> bool {
        self.width < self.least
    }

    pub fn has_figure(&self) -> bool {
        self.growth == Growth::Text && self.need.figure > 0
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::Big)
    }

    pub fn is_meter(&self) -> bool {
        matches!(self.kind, Kind::Bar | Kind::Graph)
    }

    pub fn is_picture(&self) -> bool {
        matches!(self.kind, Kind::Image | Kind::Code)
    }

    pub fn is_stack(&self) -> bool {
        matches!(self.kind, Kind::Stack(_))
    }

    /// The height of the icon before its text or meter. Big text has one as tall as its own size.
    pub fn icon_height(&self, screen: &Screen) -> u32 {
        let tallest = match self.kind {
            Kind::Text => self.cell.height.max(screen.size.width / 4),
            Kind::Big => self.need.big_sizes[0].map_or(self.cell.height, |size| size.height),
            _ => self.cell.height,
        };
        self.height.min(tallest)
    }

    /// What its icon takes at this height, with the space after it.
    pub fn lead(&self, screen: &Screen, icon_height: u32) -> u32 {
        let space = match screen.has_dots() {
            true => (icon_height / 8).max(2),
            false => u32::from(!self.need.starts_with_figure || self.need.has_sign),
        };
        let width = self.icon.map_or(0, |icon| icon.width(screen, icon_height));
        if width > 0 { width + space } else { 0 }
    }

    /// The largest size of its big text that fits `room`, with its icon.
    pub fn big_size_within(&self, screen: &Screen, room: Size) -> Option<Size> {
        let fits = |size: &Size| {
            size.height <= room.height && self.lead(screen, size.height) + size.width <= room.width
        };
        self.need.big_sizes.into_iter().flatten().rfind(fits)
    }

    fn set_widths(&mut self, screen: &Screen, usual: u32, least: u32, firm: u32) {
        let own =
            self.extent.columns.map(|columns| (columns * self.cell.width).min(screen.size.width));
        self.width = own.unwrap_or(usual.max(least)).clamp(self.cell.width, screen.size.width);
        self.least = own.unwrap_or(least).max(self.cell.width);
        self.firm = own.unwrap_or(firm).clamp(self.cell.width, self.width);
    }

    /// Gives it the widths that go with the height.
    pub fn set_height(&mut self, screen: &Screen, height: u32) {
        self.height = height;
        let Need { least, usual, figure, picture, .. } = self.need;
        let lead = self.lead(screen, self.icon_height(screen));

        let width = match (&self.kind, picture, self.icon) {
            (Kind::Text | Kind::Big, ..) => {
                let firm = least.min(figure.max(quarter(screen)));
                return self.set_widths(screen, lead + usual, lead + least, lead + firm);
            }
            (Kind::Icon, _, Some(icon)) => icon.width(screen, height),
            (_, Some(picture), _) => height * picture.width / picture.height,
            _ => lead + MIN_METER_COLUMNS * self.cell.width,
        };
        let width = width.min(screen.size.width);
        self.set_widths(screen, width, width, width);
    }

    /// Makes its big text take this size, and no smaller one.
    pub fn set_big_size(&mut self, screen: &Screen, size: Size) {
        self.height = self.height.max(size.height);
        let width = self.lead(screen, size.height) + size.width;
        // A usual gap would look like none beside it.
        self.set_widths(screen, width + screen.gap(), width, width);
    }
}
