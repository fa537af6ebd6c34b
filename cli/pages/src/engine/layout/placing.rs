//! Turns lines whose sizes are settled into the places of their parts.

use std::ops::Range;

use lcdbus::Area;
use lcdbus_content::scene::Lettering;
use lcdbus_contract::Align;

use super::piece::{self, Badge, Growth, Kind, Line, Piece};
use super::{Place, Role, columns, heights};
use crate::engine::screen::{Screen, Size};

/// An icon of such a height fills its square, and would touch that of the next row. A lower one
/// has no dot to spare.
const INSET_ICON_HEIGHTS: Range<u32> = 14..24;

/// Where lines stand in a height that they do not fill.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Middle,
    /// Each keeps its place while a list grows and shrinks.
    Top,
}

/// The part of `area` that has this height, in its middle.
fn middle(area: Area, height: u32) -> Area {
    Area::new(area.column, area.row + (area.rows - height) / 2, area.columns, height)
}

/// How far from the left edge something starts that leaves `spare` free.
fn indent(align: Align, spare: u32) -> u32 {
    match align {
        Align::Center => spare / 2,
        Align::Right => spare,
        _ => 0,
    }
}

/// Two plain texts that fit share one region, so that neither needs a width of its own.
fn is_pair(line: &[Piece]) -> bool {
    let [first, second] = line else { return false };
    let is_plain = |piece: &Piece| piece.is_plain && !piece.is_cut();
    let is_one_font = first.font == second.font && first.font != Lettering::Big;
    is_plain(first) && is_plain(second) && is_one_font && first.parts.end == second.parts.start
}

fn usual_align(line: &[Piece], position: usize) -> Align {
    let piece = &line[position];
    let is_after_icon = position == 1 && matches!(line[0].kind, Kind::Icon);
    let is_in_list = piece.is_in_list;

    match position {
        _ if matches!(piece.kind, Kind::Icon) => Align::Center,
        0 => Align::Left,
        _ if is_after_icon || (is_in_list && piece.icon.is_some()) => Align::Left,
        _ if position + 1 == line.len() => Align::Right,
        _ if is_in_list && piece.need.starts_with_figure => Align::Right,
        _ if is_in_list => Align::Left,
        _ => Align::Center,
    }
}

/// Gathers the places of one sheet after another.
pub(super) struct Placing<'a> {
    pub screen: &'a Screen,
    pub places: Vec<Place>,
    pub sheet: usize,
    /// The number of the line of the sheet that is being placed.
    pub line: usize,
}

impl Placing<'_> {
    pub fn add(
        &mut self,
        role: Role,
        parts: Range<usize>,
        area: Area,
        font: Lettering,
        align: Align,
    ) {
        let font = self.screen.font_within(font, area);
        self.places.push(Place {
            sheet: self.sheet,
            line: self.line,
            role,
            parts,
            area,
            font,
            align,
        });
    }

    /// It stands at the left edge of `area`, in the middle of its height.
    fn add_icon(&mut self, icon: Badge, area: Area, height: u32) {
        let width = icon.width(self.screen, height).min(area.columns);
        let height = if self.screen.has_dots() { height } else { 1 };
        let own = middle(Area::new(area.column, area.row, width, area.rows), height);

        if width > 0 {
            self.add(Role::Content, icon.part..icon.part + 1, own, icon.font, Align::Center);
        }
    }

    /// Places the icon so that it stays next to its text. Returns what is left for the text or meter.
    fn add_leading_icon(
        &mut self,
        piece: &Piece,
        icon: Badge,
        area: Area,
        align: Align,
    ) -> Option<Area> {
        let room = Size { width: area.columns, height: area.rows };
        let big_size = piece.big_size_within(self.screen, room);
        let icon_height = big_size.map_or(piece.icon_height(self.screen), |size| size.height);
        let area = big_size.map_or(area, |size| middle(area, size.height));

        let lead = piece.lead(self.screen, icon_height);
        let left_over =
            area.columns.checked_sub(lead).filter(|&rest| lead > 0 && rest >= piece.cell.width)?;
        let own_width = match big_size {
            _ if piece.is_meter() => left_over,
            Some(size) => size.width,
            None => piece.need.least,
        };
        let indent = indent(align, left_over.saturating_sub(own_width.max(piece.cell.width)));

        let from =
            |start: u32| Area::new(area.column + start, area.row, area.columns - start, area.rows);
        let margins = if INSET_ICON_HEIGHTS.contains(&icon_height) { 2 } else { 0 };
        self.add_icon(icon, from(indent), icon_height - margins);
        Some(from(indent + lead))
    }

    fn add_piece(&mut self, piece: &Piece, mut area: Area, mut align: Align) {
        if piece.is_inverted && piece.icon.is_some() && !piece.is_meter() {
            self.add(Role::Backdrop, piece.parts.clone(), area, Lettering::Default, Align::Left);
        }

        if let (Kind::Icon, Some(icon)) = (&piece.kind, piece.icon) {
            let rows = if self.screen.has_dots() { area.rows } else { 1 };
            let height = rows.min(area.columns.max(piece.cell.height));
            let indent =
                indent(align, area.columns.saturating_sub(icon.width(self.screen, height)));
            let own = Area::new(area.column + indent, area.row, area.columns - indent, rows);
            return self.add_icon(icon, own, height);
        }

        if let Some(rest) =
            piece.icon.and_then(|icon| self.add_leading_icon(piece, icon, area, align))
        {
            area = rest;
            align = if matches!(align, Align::Center | Align::Right) { Align::Left } else { align };
        }
        if piece.is_meter() {
            area = middle(area, area.rows - 2 * (piece.cell.height / 6));
        }
        self.add(Role::Content, piece.parts.clone(), area, piece.font, align);
    }

    fn add_stack(&mut self, lines: &[Line], area: Area) {
        let mut lines = lines.to_vec();
        for line in &mut lines {
            piece::narrow(self.screen, line, area.columns);
        }
        heights::fill(self.screen, &mut lines, Size { width: area.columns, height: area.rows });
        columns::line_up(self.screen, &mut Vec::from_iter(&mut lines), area.columns);

        for (line, area) in lines.iter().zip(self.areas_of(&lines, area, Anchor::Middle)) {
            self.add_line(line, area);
        }
    }

    pub fn add_line(&mut self, line: &[Piece], area: Area) {
        if is_pair(line) {
            let parts = line[0].parts.start..line[1].parts.end;
            return self.add(Role::Content, parts, area, line[0].font, Align::Split);
        }

        let mut line = line.to_vec();
        columns::share_spare_width(self.screen, &mut line, area.columns);
        // Beside several rows of text, a label belongs to the first.
        let is_text_tallest =
            line.iter().any(|piece| matches!(piece.kind, Kind::Text) && piece.height == area.rows);

        let mut left = area.column;
        for (position, piece) in line.iter().enumerate() {
            let usual = usual_align(&line, position);
            let given = if piece.parts.len() == 1 { piece.align } else { None };

            // A text that runs to the edge of its room keeps a whole space from the next.
            let is_crowding = self.screen.has_dots()
                && piece.is_cut()
                && piece.is_text()
                && piece.growth == Growth::Text
                && position + 1 < line.len()
                && piece.width >= piece.cell.width + self.screen.gap();
            let width = piece.width - if is_crowding { self.screen.gap() } else { 0 };

            let full = Area::new(left, area.row, width, area.rows);
            let is_symbol = !self.screen.has_dots() && matches!(piece.kind, Kind::Icon);
            let own = match is_text_tallest || is_symbol {
                true => Area::new(left, area.row, width, piece.height),
                false => middle(full, piece.height),
            };
            match &piece.kind {
                Kind::Stack(lines) if piece.extent.rows.is_none() => self.add_stack(lines, full),
                Kind::Stack(lines) => self.add_stack(lines, own),
                _ => self.add_piece(piece, own, given.unwrap_or(usual)),
            }
            left += piece.width + self.screen.gap();
        }
    }

    /// The area of each line. On dots, the lines share out the spare height as gaps.
    pub fn areas_of(&self, lines: &[Line], area: Area, anchor: Anchor) -> Vec<Area> {
        let row_height = self.screen.cell.height;
        let spare =
            if self.screen.has_dots() { area.rows - piece::height_of_all(lines) } else { 0 };
        let gaps = lines.len().saturating_sub(1) as u32;

        let widest_gap = match anchor {
            Anchor::Middle => row_height / 3,
            Anchor::Top => {
                area.rows % row_height / (area.rows / row_height).saturating_sub(1).max(1)
            }
        };
        let shares = if anchor == Anchor::Middle { gaps.max(2) } else { gaps.max(1) };
        let gap = (spare / shares).min(widest_gap).min(row_height / 3);
        let mut top =
            area.row + if anchor == Anchor::Middle { (spare - gaps * gap) / 2 } else { 0 };

        let mut areas = Vec::new();
        for height in lines.iter().map(|line| piece::height_of(line)) {
            areas.push(Area::new(area.column, top, area.columns, height));
            top += height + gap;
        }
        areas
    }
}
