//! Fits an open menu to the rows and columns of a display.

mod editors;
mod rows;

use super::paint::Painter;
use super::typeset::Repertoire;
use crate::base::User;
use crate::menu::view::{Audience, Body, Entry, List, View};
use crate::scene::Scene;
use rows::Excess;

/// The rows that a list needs before it gives one to its title.
const ROWS_FOR_TITLE: usize = 5;
const SELECTOR: char = '▶';

struct MenuPainter<'p, 's> {
    painter: &'p mut Painter<'s>,
    scene: &'p Scene,
    repertoire: &'p dyn Repertoire,
    /// Whose glyphs apply to what is drawn next.
    writer: User,
    columns: usize,
    rows: usize,
}

pub(super) fn paint(painter: &mut Painter, scene: &Scene, audience: Audience) {
    let columns = painter.geometry.columns();
    let rows = painter.geometry.rows();
    let list_rows = rows - usize::from(rows >= ROWS_FOR_TITLE);
    let Some(view) = scene.menu.view(rows, list_rows, audience) else { return };
    let repertoire = painter.surface.repertoire(painter.display_font());
    let repertoire = repertoire.as_ref();
    let writer = view.writer;
    MenuPainter { painter, scene, repertoire, writer, columns, rows }.view(&view);
}

impl MenuPainter<'_, '_> {
    fn list(&mut self, list: &List, first_row: usize) {
        let is_long = list.has_more_above || list.has_more_below;
        for (index, Entry { label, value, writer }) in list.entries.iter().enumerate() {
            let is_selected = index == list.selected;
            let span = if is_selected {
                self.selected_row(first_row + index)
            } else {
                self.row(first_row + index)
            };

            self.writer = *writer;
            if is_selected {
                self.mark(span.first(1), SELECTOR);
            }

            let excess = if is_selected { Excess::Scrolls } else { Excess::IsCut };
            self.pair(span.without_first(1).without_last(is_long.into()), label, value, excess);
            let above = list.has_more_above && index == 0;

            match (above, list.has_more_below && index + 1 == list.entries.len()) {
                (true, true) => self.mark(span.last(1), '↕'),
                (true, false) => self.mark(span.last(1), '▲'),
                (false, true) => self.mark(span.last(1), '▼'),
                (false, false) => {}
            }
        }
    }

    fn view(&mut self, view: &View) {
        match &view.body {
            Body::Items(list) if self.rows < ROWS_FOR_TITLE => self.list(list, 0),
            _ if self.rows == 1 => self.editor_on_one_row(view),
            Body::Items(list) | Body::Choices(list) => {
                self.heading(&view.title, "");
                self.list(list, 1);
            }
            Body::Answers { answers, chosen } => self.answers(&view.title, answers, *chosen),
            Body::Number { text, fraction, can_fall, can_rise } => {
                self.heading(&view.title, "");
                self.number(text, *fraction, *can_fall, *can_rise);
            }
            Body::Letters(letters) => self.entry(&view.title, letters),
        }
    }
}
