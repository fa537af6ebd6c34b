//! Whole screens, as the daemon's own scene draws what the engine sends it.

mod cells;
mod changes;
mod dots;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Mutex;

use lcdbus_content::base::{Caller, Result};
use lcdbus_content::font::{Fallback, FallbackRows, Font, Rom};
use lcdbus_content::geometry::{Geometry, Kind, Rotation};
use lcdbus_content::render::{Picture, Renderer};
use lcdbus_content::scene::{ConfiguredLevels, Content as Post, Scene};

use super::*;
use crate::template::Query;

struct NoFonts;

impl Fallback for NoFonts {
    fn cells(&self, _: char) -> Option<usize> {
        None
    }

    fn rows(&self, _: char) -> Option<FallbackRows> {
        None
    }
}

/// Plain readings by their names. All else is missing.
#[derive(Default)]
struct Given(Mutex<BTreeMap<&'static str, minijinja::Value>>);

impl Values for Given {
    fn get(&self, query: Query) -> minijinja::Value {
        let Query::Reading { kind, .. } = query else { return minijinja::Value::UNDEFINED };
        self.0.lock().unwrap().get(kind.name).cloned().unwrap_or_default()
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

struct Rig {
    board: Board,
    sent: Sent,
    given: Arc<Given>,
    scene: Scene,
    renderer: Renderer,
    now: Duration,
}

impl Rig {
    fn new(geometry: Geometry, file: &str) -> Self {
        let file = PageFile::parse(file.as_bytes(), Path::new("")).unwrap();
        Self {
            board: Board::new(file, Screen::new(geometry, false, Arc::new(NoFonts))),
            sent: Sent::default(),
            given: Arc::default(),
            scene: Scene::new(geometry, ConfiguredLevels::default(), None, Duration::ZERO),
            renderer: Renderer::new(Arc::new(NoFonts)),
            now: Duration::ZERO,
        }
    }

    fn set(&mut self, reading: &'static str, value: impl Into<minijinja::Value>) -> &mut Self {
        self.given.0.lock().unwrap().insert(reading, value.into());
        self
    }

    fn apply(&mut self, change: &Change) -> Result {
        let Self { scene, now, .. } = self;
        let caller = &Caller { user: 1000, connection: ":1.1".to_owned() };
        let mut set = |name, post: Result<_>| scene.set(caller, vec![(name, post?)], *now);

        match change {
            Change::SetTexts(texts) => {
                texts.iter().try_for_each(|(name, text)| set(name, Post::text(text)))
            }
            Change::Set(name, Shown::Text(text)) => set(name, Post::text(text)),
            Change::Set(name, Shown::Bar(fraction)) => set(name, Post::bar(*fraction)),
            Change::Set(name, Shown::Graph(fractions)) => set(name, Post::graph(fractions)),
            Change::Set(name, Shown::Image(image)) => {
                scene.set_image(caller, name, (image.width(), image.height()), image.bits(), *now)
            }
            Change::DefinePage(name, options) => scene.define_page(caller, name, options),
            Change::RemovePage(name) => scene.remove_page(caller, name),
            Change::DefineRegion(name, Definition { placement, options }) => {
                scene.define_region(caller, name, *placement, options, *now)
            }
            Change::RemoveRegion(name) => scene.remove_region(caller, name),
        }
    }

    /// Brings the scene up to date, and returns what that took.
    fn update(&mut self) -> Vec<Change> {
        self.scene.advance(self.now);
        let values: Arc<dyn Values> = self.given.clone();
        self.board.update(self.board.look(&values, self.scene.pages.current(), self.now));

        let changes = self.board.changes(&self.sent);
        for change in &changes {
            self.apply(change).unwrap();
            self.sent.record(change.clone());
        }
        changes
    }

    fn after(&mut self, seconds: f64) -> &mut Self {
        self.now += Duration::from_secs_f64(seconds);
        self
    }

    fn picture(&mut self) -> Picture {
        self.update();
        self.scene.advance(self.now);
        self.renderer.render(&self.scene, self.now)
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
