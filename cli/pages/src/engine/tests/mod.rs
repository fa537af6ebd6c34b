//! Whole screens, as the daemon's own scene draws what the engine sends it.

mod cells;
mod changes;
mod dots;
mod icons;
mod lists;
mod promises;
mod sizes;

use std::path::Path;

use lcdbus_content::font::{Fallback, FallbackRows, Font, Rom};
use lcdbus_content::geometry::{Geometry, Kind, Rotation};
use lcdbus_content::render::Picture;
use lcdbus_content::scene::{ConfiguredLevels, Scene};

use super::*;
use crate::template::tests::Given;

struct NoFonts;

impl Fallback for NoFonts {
    fn cells(&self, _: char) -> Option<usize> {
        None
    }

    fn rows(&self, _: char) -> Option<FallbackRows> {
        None
    }
}

fn on_cells(columns: usize, rows: usize) -> Geometry {
    Geometry { width: 5 * columns, height: 8 * rows, kind: Kind::Cells(Rom::A00) }
}

fn on_dots(width: usize, height: usize, font: &str) -> Geometry {
    let kind = Kind::Dots {
        font: Font::named(font).unwrap(),
        text_layer: false,
        rotation: Rotation::None,
        bytes_per_second: 100_000,
        shift_every: None,
    };
    Geometry { width, height, kind }
}

fn is_image(shown: &Shown) -> bool {
    matches!(shown, Shown::Image(_))
}

fn is_text(shown: &Shown) -> bool {
    matches!(shown, Shown::Text(_))
}

fn is_graph(shown: &Shown) -> bool {
    matches!(shown, Shown::Graph(_))
}

struct Rig {
    board: Board,
    sent: Sent,
    given: Arc<Given>,
    display: StandIn,
    remarks: Vec<String>,
    now: Duration,
}

impl Rig {
    fn new(geometry: Geometry, file: &str) -> Self {
        let file = PageFile::parse(file.as_bytes(), Path::new("")).unwrap();
        let scene = Scene::new(geometry, ConfiguredLevels::default(), None, Duration::ZERO);
        Self {
            board: Board::new(Arc::new(file), Screen::new(geometry, false, Arc::new(NoFonts))),
            sent: Sent::default(),
            given: Arc::default(),
            display: StandIn::new(scene, Arc::new(NoFonts)),
            remarks: Vec::new(),
            now: Duration::ZERO,
        }
    }

    fn set(&mut self, reading: &str, value: impl Into<minijinja::Value>) -> &mut Self {
        self.given.set(reading, value);
        self
    }

    /// Brings the scene up to date, and returns what that took.
    fn update(&mut self) -> Vec<Change> {
        self.display.scene.advance(self.now);
        let values: Arc<dyn Values> = self.given.clone();
        let look = self.board.look(&values, self.display.scene.pages.current(), self.now);
        self.remarks.extend(super::update(&mut [&mut self.board], vec![look], &Room::default()));
        self.board.renew(&mut self.sent, self.now);

        let on_view = self.display.scene.pages.current();
        let changes = super::changes([&self.board], &self.sent, on_view, &Room::default());
        for change in &changes {
            self.display
                .apply(change, self.now)
                .unwrap_or_else(|refusal| panic!("{change:?}: {refusal}"));
            self.sent.record(change.clone());
        }
        changes
    }

    fn set_json(&mut self, reading: &str, json: &str) -> &mut Self {
        self.set(reading, crate::live::json(json))
    }

    /// The column, row, width and height of each region of the first sheet that `is_wanted` takes.
    fn areas(&mut self, is_wanted: fn(&Shown) -> bool) -> Vec<[u32; 4]> {
        self.update();
        let regions = self.board.sheets().take(1).flat_map(|sheet| &sheet.regions);
        let wanted = regions.filter(|region| is_wanted(&region.shown));
        wanted.map(|region| region.definition.placement).collect()
    }

    fn after(&mut self, seconds: f64) -> &mut Self {
        self.now += Duration::from_secs_f64(seconds);
        self
    }

    fn picture(&mut self) -> Picture {
        self.update();
        self.display.picture(self.now)
    }

    /// Each row stands between bars.
    #[track_caller]
    fn shows(&mut self, screen: &str) {
        let shown: Vec<String> =
            self.picture().lines.iter().map(|row| format!("|{row}|")).collect();
        assert_same(&shown, screen);
    }

    #[track_caller]
    fn shows_dots(&mut self, screen: &str) {
        let dots = self.picture().screenshot();
        let row = |y| (0..dots.width()).map(|x| if dots.get(x, y) { '#' } else { '.' }).collect();
        assert_same(&(0..dots.height()).map(row).collect::<Vec<String>>(), screen);
    }
}

#[track_caller]
fn assert_same(shown: &[String], screen: &str) {
    let expected: Vec<&str> = screen.trim().lines().map(str::trim).collect();
    assert!(shown == expected, "the screen is\n{}", shown.join("\n"));
}
