//! Puts one attempt on the display, and notes how the module responds.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::base::{Caller, Options, ROOT, Result, Time, Value};
use lcdbus_content::render::{Picture, Renderer};
use lcdbus_content::scene::{Content, Scene};
use lcdbus_driver::clock::Clock;
use lcdbus_driver::counters::Counters;
use lcdbus_driver::devices::Hardware;
use lcdbus_driver::writer::{PanelDriver, State, Update};
use tracing::subscriber::NoSubscriber;

use super::attempts::Attempt;
use crate::config::FontChoice;
use crate::error::DaemonError;
use crate::font_files::FontFiles;

/// Time to read a number.
const HOLD: Duration = Duration::from_secs(4);

impl Attempt {
    /// On dots the number stands in a border, which shows a wrong first column. On characters a word
    /// in the last corner shows a wrong size.
    pub fn picture(&self, number: usize) -> Result<Picture> {
        let geometry = self.config.geometry;
        let now = Time::ZERO;
        let mut scene = Scene::new(geometry, self.config.levels, None, now);
        let root = Caller { user: ROOT, connection: String::new() };
        let label = format!("No. {number}");

        if geometry.has_dots() {
            let width = geometry.width as u32;
            let height = geometry.height as u32;
            let in_dots = |key: &str, value| {
                Options::from([
                    ("unit".to_owned(), Value::Text("dots".to_owned())),
                    (key.to_owned(), value),
                ])
            };
            scene.define_region(
                &root,
                "border",
                [0, 0, width, height],
                &in_dots("frame", Value::Flag(true)),
                now,
            )?;
            let big = in_dots("font", Value::Text("big".to_owned()));
            scene.define_region(&root, "number", [8, 4, width - 16, height - 8], &big, now)?;
            let text = Content::text(&label)?;
            scene.set(&root, vec![("border", Content::graph(&[0.0])?), ("number", text)], now)?;
        } else {
            let to_last_row = "\n".repeat(geometry.rows() - 1);
            let taken = if to_last_row.is_empty() { label.len() } else { 0 };
            let room = geometry.columns().saturating_sub(taken);
            let text = Content::text(&format!("{label}{to_last_row}{:>room$}", "End"))?;
            scene.set(&root, vec![("screen", text)], now)?;
        }

        Ok(Renderer::new(Arc::new(FontFiles::open(&FontChoice::Files(Vec::new()))))
            .render(&scene, now))
    }

    /// Sets the panel up and shows `number` on it. The contrast is the configured one.
    pub fn show(
        &self,
        number: usize,
        hardware: Arc<dyn Hardware>,
    ) -> std::result::Result<Shown, DaemonError> {
        let picture = self.picture(number).map_err(|error| DaemonError::Config(error.message))?;
        let contrast = self.config.levels.contrast.unwrap_or(0);
        let update = Update {
            serial: 1,
            awaited: 1,
            frame: picture.frame,
            backlight: 100,
            contrast,
            power: true,
        };

        let panel = self.config.panel.clone();
        let can_read = panel.can_read();
        let clock = hardware.clock();
        let counters = Arc::<Counters>::default();
        let driver =
            PanelDriver::open(&self.config.name, panel, hardware, counters.clone(), update)?;

        let mut shown = Shown { driver, clock, counters, can_read };
        shown.work();
        Ok(shown)
    }
}

/// How a module responded to an attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    /// It was read, and all that it said was right.
    Correct,
    /// It was read, and gave wrong answers or none.
    Wrong,
    /// It was only written.
    Unknown,
    BusFailed,
}

/// An attempt that is on the display. Its lines are held until it ends.
pub struct Shown {
    driver: PanelDriver,
    clock: Arc<dyn Clock>,
    counters: Arc<Counters>,
    can_read: bool,
}

impl Shown {
    /// The driver logs nothing here. Its warnings would blame the board for an attempt's own mistake.
    fn work(&mut self) {
        tracing::subscriber::with_default(NoSubscriber::new(), || self.driver.work());
    }

    pub fn response(&self) -> Response {
        let state = self.driver.report().state;
        match (self.can_read, state) {
            (true, State::Ok) if self.counters.repairs() == 0 => Response::Correct,
            (true, _) => Response::Wrong,
            (false, State::Unresponsive) => Response::BusFailed,
            (false, State::Ok | State::Unverified) => Response::Unknown,
        }
    }

    /// Does the work that is due, and that which falls due within `time`.
    pub fn keep_up(&mut self, time: Duration) {
        let end = self.clock.nanos() + time.as_nanos() as u64;
        while let Some(due) = self.driver.due().map(|due| due.as_nanos() as u64)
            && due < end
        {
            self.clock.sleep_until(due);
            self.work();
            if self.clock.nanos() >= end {
                break;
            }
        }
        self.clock.sleep_until(end);
    }

    /// Keeps it up for long enough to be read, and then ends it.
    pub fn hold(mut self) -> Response {
        self.keep_up(HOLD);
        let response = self.response();
        self.end();
        response
    }

    /// Frees the lines, and leaves the picture on the display.
    pub fn end(self) {
        self.driver.close(None);
    }
}
