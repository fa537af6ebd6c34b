//! Fits the pages of a file to a display, and says what to send. There is no I/O here.
//!
//! [`Board::look`] works the templates out with the values that it is given, and changes nothing.
//! So it can be called again when a value has come late. [`Board::update`] takes what it found.

mod changes;
mod layout;
mod regions;
mod screen;
#[cfg(test)]
mod tests;
mod values;

pub use changes::{Change, Definition, Sent, Shown};
pub use screen::Screen;
pub use values::Remark;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_contract::Value;

use crate::file::{Content, Page, PageFile};
use crate::template::Values;
use changes::{EMPTY, Region, Sheet};
use layout::Place;
use values::{Evaluation, Latest, Sample};

/// What has been worked out for one moment.
pub struct Look {
    /// The number of the interval that it is in.
    tick: u128,
    pages: Vec<PageLook>,
    remarks: Vec<Remark>,
}

struct PageLook {
    is_wanted: bool,
    /// One for each part, which is `None` if it was not worked out.
    samples: Vec<Option<Sample>>,
}

/// One page of the file, as it is now.
#[derive(Default)]
struct PageState {
    is_wanted: bool,
    /// These two have an entry for each part.
    latest: Vec<Latest>,
    /// The most room that its text has needed, so that nothing moves back and forth.
    widths: Vec<u32>,
    /// One for each region of the sheets, in their order.
    places: Vec<Place>,
    sheets: Vec<Sheet>,
}

/// The daemon's own page is called `main`.
fn sheet_name(page: &Page, sheet: usize) -> String {
    if sheet == 0 && page.name != "main" {
        page.name.clone()
    } else {
        format!("{}-{}", page.name, sheet + 1)
    }
}

impl PageState {
    fn new(page: &Page) -> Self {
        let latest = page.parts.iter().map(|_| Latest::default()).collect();
        Self { latest, widths: vec![0; page.parts.len()], ..Self::default() }
    }

    /// Whether a part is on a sheet that has content and waits for its turn.
    fn is_waiting(&self, part: usize, on_view: &str) -> bool {
        let Some(place) = self.places.iter().find(|place| place.parts.contains(&part)) else {
            return false;
        };
        let sheet = &self.sheets[place.sheet];
        sheet.name != on_view && sheet.regions.iter().any(|region| region.shown != EMPTY)
    }

    /// Keeps the samples, and says which parts may look different.
    fn take(&mut self, screen: &Screen, page: &Page, look: PageLook) -> Vec<bool> {
        let has_come_or_gone = self.is_wanted != look.is_wanted;
        self.is_wanted = look.is_wanted;

        let mut changed = Vec::new();
        for (index, (part, sample)) in page.parts.iter().zip(look.samples).enumerate() {
            let latest = &mut self.latest[index];
            let has_changed = sample.is_some_and(|sample| latest.take(part, sample));
            if has_changed {
                let width = layout::width_of(screen, page, part, &latest.widest);
                self.widths[index] = self.widths[index].max(width);
            }
            changed.push(has_changed || has_come_or_gone);
        }
        changed
    }

    /// Makes the sheets anew, with empty regions.
    fn lay_out(&mut self, screen: &Screen, page: &Page, places: Vec<Place>) {
        let mut options = page.options.clone();
        options.insert("bound".to_owned(), Value::Flag(true));
        self.sheets.clear();

        for places in places.chunk_by(|one, next| one.sheet == next.sheet) {
            let name = sheet_name(page, self.sheets.len());
            let region = |place: &Place| Region {
                name: regions::name(page, place, &sheet_name(page, 0)),
                definition: regions::definition(screen, page, place, &name),
                shown: EMPTY,
            };
            let regions = places.iter().map(region).collect();
            self.sheets.push(Sheet { name, options: options.clone(), regions });
        }
        self.places = places;
    }

    fn update(&mut self, screen: &Screen, page: &Page, look: PageLook, remarks: &mut Vec<Remark>) {
        let widths_before = self.widths.clone();
        let mut changed = self.take(screen, page, look);

        if self.places.is_empty() || self.widths != widths_before {
            let places = layout::places(screen, page, &self.widths);
            if places != self.places {
                self.lay_out(screen, page, places);
                changed.fill(true);
            }
        }

        let regions = self.sheets.iter_mut().flat_map(|sheet| &mut sheet.regions);
        for (region, place) in regions.zip(&self.places) {
            if !self.is_wanted {
                region.shown = EMPTY;
            } else if changed[place.parts.clone()].contains(&true) {
                region.shown = regions::content(screen, page, place, &self.latest, remarks);
            }
        }
    }
}

/// The pages of one file on one display.
pub struct Board {
    pub file: PageFile,
    screen: Screen,
    pages: Vec<PageState>,
    last_tick: Option<u128>,
    /// The lines of the file that have had their remark.
    remarked: BTreeSet<usize>,
}

impl Board {
    pub fn new(file: PageFile, screen: Screen) -> Self {
        let pages = file.pages.iter().map(PageState::new).collect();
        Self { file, screen, pages, last_tick: None, remarked: BTreeSet::new() }
    }

    /// Goes on with another display. Graphs keep their history.
    pub fn set_screen(&mut self, screen: Screen) {
        for (state, page) in self.pages.iter_mut().zip(&self.file.pages) {
            let mut latest = std::mem::take(&mut state.latest);
            for latest in &mut latest {
                latest.widest.clear();
            }
            *state = PageState { latest, ..PageState::new(page) };
        }
        self.screen = screen;
    }

    /// Works out the conditions, the sheet that is on view, and any that has yet to appear. Each
    /// graph gets one sample in each interval, whether it shows or not. `now` counts from 1970.
    pub fn look(&self, values: &Arc<dyn Values>, on_view: &str, now: Duration) -> Look {
        let tick = now.as_nanos() / self.file.interval.as_nanos();
        let templates = &self.file.templates;
        let mut evaluation = Evaluation { templates, values, remarks: Vec::new() };
        let mut pages = Vec::new();

        for (page, state) in self.file.pages.iter().zip(&self.pages) {
            let is_wanted = page.when.as_ref().is_none_or(|when| evaluation.is_true(when));
            let mut samples = Vec::new();
            for (index, part) in page.parts.iter().enumerate() {
                let is_due = match part.content {
                    Content::Graph(_) => self.last_tick != Some(tick),
                    _ => is_wanted && !state.is_waiting(index, on_view),
                };
                samples.push(if is_due { evaluation.sample(part) } else { None });
            }
            pages.push(PageLook { is_wanted, samples });
        }
        Look { tick, pages, remarks: evaluation.remarks }
    }

    /// Takes in what was found, and returns the remarks that are new.
    pub fn update(&mut self, look: Look) -> Vec<Remark> {
        let Look { tick, pages, mut remarks } = look;
        self.last_tick = Some(tick);
        for ((state, page), look) in self.pages.iter_mut().zip(&self.file.pages).zip(pages) {
            state.update(&self.screen, page, look, &mut remarks);
        }

        remarks.retain(|remark| self.remarked.insert(remark.line));
        remarks
    }

    /// What a display that has been `sent` that much still lacks.
    pub fn changes(&self, sent: &Sent) -> Vec<Change> {
        let sheets: Vec<&Sheet> = self.pages.iter().flat_map(|page| &page.sheets).collect();
        sent.changes_to(&sheets)
    }
}
