//! Fits an open menu to a display.

mod cells;
mod dot_editors;
mod dot_lists;
mod enlarged;
mod rows;

use std::time::Duration;

use super::notice::Notice;
use super::paint::Painter;
use crate::base::{Time, UNKNOWN_USER, User};
use crate::menu::view::{Audience, countdown};
use crate::scene::{Scene, Text};

struct MenuPainter<'p, 's> {
    painter: &'p mut Painter<'s>,
    scene: &'p Scene,
    /// Whose glyphs apply to what is drawn next.
    writer: User,
    /// The width of the display. On a dot module, a column of the menu is one dot.
    columns: usize,
    rows: usize,
}

impl MenuPainter<'_, '_> {
    /// Says why no PIN is taken, and counts the wait down. One row has room only for the wait.
    fn refusal(&mut self, reason: &str, wait: &str, until: Option<Time>) {
        let mut lines = vec![reason.to_owned()];
        if let Some(left) = until.map(|until| until.saturating_sub(self.painter.now)) {
            let whole_seconds = left.saturating_sub(Duration::from_nanos(1)).as_secs();
            self.painter.changes_in(left - Duration::from_secs(whole_seconds));
            lines.truncate(self.rows - 1);
            lines.push(countdown(wait, whole_seconds + 1));
        }

        let text = &Text::accepted(&lines.join("\n"));
        let glyphs = self.scene.glyphs.of(self.writer);
        self.painter.notice(&Notice { text, glyphs, message: None });
    }
}

pub(super) fn paint(painter: &mut Painter, scene: &Scene, audience: Audience) {
    let geometry = painter.geometry;
    let font = painter.display_font();
    let columns = if geometry.has_dots() { geometry.width } else { geometry.columns() };
    let mut menu =
        MenuPainter { painter, scene, writer: UNKNOWN_USER, columns, rows: geometry.rows() };

    match font {
        Some(font) => menu.on_dots(font, audience),
        None => menu.on_cells(audience),
    }
}
