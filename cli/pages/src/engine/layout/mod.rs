//! Gives each part of a page its place on a display. Sizes are in dots on a dot module, and
//! otherwise in cells.
//!
//! `stack` and `row` make lines of the rows, with each `piece` as low as it can be. `sheets` shares
//! the lines out, `heights` and `columns` give away the spare room, and `placing` says where each is.

mod columns;
mod heights;
mod piece;
mod placing;
mod row;
mod sheets;
mod stack;

use std::ops::Range;

use lcdbus::Area;
use lcdbus_content::scene::Lettering;
use lcdbus_contract::Align;

use super::need::Need;
use super::screen::{Screen, Size};
use super::shape::{Row, Shape};
use crate::file::{Page, Part};
use piece::{Group, Line};
use placing::{Anchor, Placing};

/// A part, with what its present value needs.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub part: &'a Part,
    pub need: Need,
    /// The texts or icons that a list makes of one part of the file have the same.
    pub column: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Content,
    /// The line under a title.
    Rule,
    /// What fills an inverted part around its icon.
    Backdrop,
}

/// One region.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Place {
    /// The page that it has gone on to, and its line there. Both count from 0.
    pub sheet: usize,
    pub line: usize,
    pub role: Role,
    /// Of several, it shows the texts. With `Split`, the second stands at the right edge.
    pub parts: Range<usize>,
    pub area: Area,
    pub font: Lettering,
    pub align: Align,
}

#[derive(Default)]
struct Title {
    lines: Vec<Line>,
    /// With its rule.
    height: u32,
}

impl Title {
    /// Gives `None` where it would take half of the rows.
    fn of(screen: &Screen, subjects: &[Subject], rows: &[Row]) -> Option<Self> {
        let mut lines = Vec::new();
        for row in rows {
            let line = stack::line_of(screen, subjects, row);
            match stack::narrowed(screen, &line) {
                Some(line) => lines.extend(Some(line).filter(|line| !line.is_empty())),
                None => lines.extend(stack::groups(screen, &line, screen.size.height).concat()),
            }
        }

        // The rule gets a dot of its own, unless that would cost a row.
        let own_height = piece::height_of_all(&lines);
        let left_over = screen.size.height % screen.cell.height;
        let height = own_height + left_over.min(1);

        let is_low = (1..(screen.size.height - left_over).div_ceil(2)).contains(&own_height);
        is_low.then_some(Self { lines, height })
    }

    /// Moves a rule that is on the lowest dots of the letters off them, if `groups` can spare a dot.
    fn free_rule(&mut self, screen: &Screen, groups: &[Group]) {
        if !screen.has_dots()
            || self.lines.is_empty()
            || self.height > piece::height_of_all(&self.lines)
        {
            return;
        }

        let room = screen.size.height - self.height;
        let heights: Vec<u32> = groups.iter().map(|group| piece::height_of_all(group)).collect();
        let sheets_within = |room| sheets::balanced(&heights, room).len();
        if heights.iter().all(|&height| height < room)
            && sheets_within(room - 1) == sheets_within(room)
        {
            self.height += 1;
        }
    }

    fn add_to(&self, placing: &mut Placing) {
        if self.lines.is_empty() {
            return;
        }

        let width = placing.screen.size.width;
        let mut top = 0;
        for line in &self.lines {
            let height = piece::height_of(line);
            placing.add_line(line, Area::new(0, top, width, height));
            top += height;
        }

        if placing.screen.has_dots()
            && let Some(last) = placing.places.last()
        {
            let area = Area::new(0, self.height - 1, width, 1);
            placing.add(Role::Rule, last.parts.clone(), area, Lettering::Default, Align::Left);
        }
        placing.line += 1;
    }
}

fn places_as_needed(
    screen: &Screen,
    (page, shape): (&Page, &Shape),
    subjects: &[Subject],
    keeps_title: bool,
) -> Vec<Place> {
    let lines: Vec<Line> =
        shape.rows.iter().map(|row| stack::line_of(screen, subjects, row)).collect();
    let groups_within = |room| -> Vec<Group> {
        lines.iter().flat_map(|line| stack::groups(screen, line, room)).collect()
    };

    // The title also gives way to a row that is too tall to go under it.
    let mut title = Title::of(screen, subjects, &shape.title).unwrap_or_default();
    let mut groups = groups_within(screen.size.height - title.height);
    if groups.iter().any(|group| title.height + piece::height_of_all(group) > screen.size.height) {
        title = Title::default();
        groups = groups_within(screen.size.height);
    }
    title.free_rule(screen, &groups);
    let room = Size { height: screen.size.height - title.height, ..screen.size };

    let mut sheets = sheets::share_out(screen, &groups, room.height);
    if sheets.is_empty() && keeps_title {
        sheets.push(Vec::new());
    }
    for lines in &mut sheets {
        heights::fill(screen, lines, room);
    }
    columns::line_up(screen, &mut Vec::from_iter(sheets.iter_mut().flatten()), room.width);

    let has_list = page.rows.iter().any(|row| row.each.is_some());
    let anchor = if has_list { Anchor::Top } else { Anchor::Middle };
    let body = Area::new(0, title.height, room.width, room.height);

    let mut placing = Placing { screen, places: Vec::new(), sheet: 0, line: 0 };
    for lines in &sheets {
        title.add_to(&mut placing);
        for (line, area) in lines.iter().zip(placing.areas_of(lines, body, anchor)) {
            placing.add_line(line, area);
            placing.line += 1;
        }
        placing.sheet += 1;
        placing.line = 0;
    }
    placing.places
}

/// Places the parts of a page. With `keeps_title`, a page with no rows still has its title.
pub(super) fn places(
    screen: &Screen,
    page: (&Page, &Shape),
    subjects: &[Subject],
    keeps_title: bool,
) -> Vec<Place> {
    let has_one_sheet = |places: &[Place]| places.iter().all(|place| place.sheet == 0);
    let may_be_small = |subject: &Subject| {
        !screen.has_dots()
            && subject.need.font == Lettering::Big
            && subject.part.extent.rows.is_none()
    };

    let mut subjects = subjects.to_vec();
    columns::share_needs(&mut subjects);
    let places = places_as_needed(screen, page, &subjects, keeps_title);
    if has_one_sheet(&places) || !subjects.iter().any(may_be_small) {
        return places;
    }

    // On cells, big digits with no rows of their own give way if the page is then seen whole.
    for subject in subjects.iter_mut().filter(|subject| may_be_small(subject)) {
        subject.need = subject.need.made_small();
    }
    let with_small = places_as_needed(screen, page, &subjects, keeps_title);
    if has_one_sheet(&with_small) { with_small } else { places }
}
