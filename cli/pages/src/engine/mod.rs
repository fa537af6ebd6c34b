//! Fits the pages of a file to a display, and says what to send. There is no I/O here.
//!
//! [`Board::look`] works the templates out with the values that it is given, and changes nothing.
//! So it can be called again when a value has come late. [`update`] takes what it found.

mod changes;
mod layout;
mod meter;
mod need;
mod page;
mod regions;
mod room;
mod screen;
mod shape;
mod stand_in;
#[cfg(test)]
mod tests;
mod together;
mod values;

pub use changes::{Change, Definition, Sent, Shown, page_of_region};
pub use room::Room;
pub use screen::Screen;
pub use stand_in::StandIn;
pub use together::{changes, update};

use std::sync::Arc;
use std::time::Duration;

use lcdbus_contract::Value;
use lcdbus_contract::limits::{MAX_PAGES, MAX_REGIONS};

use crate::file::{Binding, PageFile};
use crate::template::{Query, Values};
use changes::Sheet;
use page::{Moment, PageLook, PageState};
use values::{Evaluation, Remark, WithOwn};

/// A line whose value changes its words each time must not fill the log.
const MAX_REMARKS_FOR_LINE: usize = 8;
/// A part with `ttl-ms` is written this many times within it.
const RENEWALS_IN_TTL: u32 = 3;

/// What has been worked out for one moment.
pub struct Look {
    now: Duration,
    pages: Vec<PageLook>,
    remarks: Vec<Remark>,
}

/// The pages of one file on one display. Its times count from 1970.
pub struct Board {
    pub file: Arc<PageFile>,
    screen: Screen,
    pages: Vec<PageState>,
    updated_at: Option<Duration>,
    renewed_at: Option<Duration>,
    remarked: Vec<Remark>,
    /// Every page shows, whatever its `when`, and each graph gets a past.
    pub is_preview: bool,
}

/// Whether a whole multiple of `period` lies between the two times.
fn has_ticked(period: Duration, before: Option<Duration>, now: Duration) -> bool {
    let tick = |time: Duration| time.as_nanos() / period.as_nanos();
    before.map(tick) != Some(tick(now))
}

impl Board {
    pub fn new(file: Arc<PageFile>, screen: Screen) -> Self {
        let pages = file.pages.iter().map(|_| PageState::default()).collect();
        Self {
            file,
            screen,
            pages,
            updated_at: None,
            renewed_at: None,
            remarked: Vec::new(),
            is_preview: false,
        }
    }

    /// Goes on with another display. Graphs keep their history.
    pub fn set_screen(&mut self, screen: Screen) {
        self.pages.iter_mut().for_each(PageState::forget_layout);
        self.screen = screen;
    }

    /// Works out the conditions, the sheet that is on view, and any that has yet to appear. Each
    /// graph gets one sample in each interval, whether it shows or not.
    pub fn look(&self, values: &Arc<dyn Values>, on_view: &str, now: Duration) -> Look {
        let with_screen = WithOwn {
            outer: values.clone(),
            is_asked_for: |query| matches!(query, Query::Screen),
            own: self.screen.as_value(),
        };
        let moment = Moment {
            screen: &self.screen,
            values: &(Arc::new(with_screen) as Arc<dyn Values>),
            on_view,
            is_tick: has_ticked(self.file.interval, self.updated_at, now),
            is_preview: self.is_preview,
        };

        let mut evaluation = Evaluation { file: &self.file, remarks: Vec::new() };
        let states = self.pages.iter().zip(&self.file.pages);
        let pages =
            states.map(|(state, page)| state.look(page, &moment, &mut evaluation)).collect();
        Look { now, pages, remarks: evaluation.remarks }
    }

    fn is_new(&mut self, remark: &Remark) -> bool {
        let for_line = self.remarked.iter().filter(|earlier| earlier.line == remark.line);
        let is_known = self.remarked.iter().any(|earlier| earlier.is_like(remark));
        let is_new = for_line.count() < MAX_REMARKS_FOR_LINE && !is_known;
        if is_new {
            self.remarked.push(remark.clone());
        }
        is_new
    }

    /// Takes in what was found, and returns what there is to say of it.
    fn take(&mut self, look: Look) -> Vec<Remark> {
        let Look { now, pages, mut remarks } = look;
        self.updated_at = Some(now);
        for ((state, page), look) in self.pages.iter_mut().zip(&self.file.pages).zip(pages) {
            state.take(&self.screen, page, look, now, &mut remarks);
        }
        remarks
    }

    /// For each page, how many regions each of its sheets has.
    fn sizes(&self) -> Vec<Vec<usize>> {
        self.pages.iter().map(PageState::sizes).collect()
    }

    /// Makes the sheets that there is room for. Of `remarks` and its own, it returns the new ones.
    fn place(&mut self, room: &Room, mut remarks: Vec<Remark>) -> Vec<Remark> {
        let sizes = self.sizes();
        let names = room.names(&self.file.pages, &sizes);
        let mut cut_short = Vec::new();
        for (number, (state, page)) in self.pages.iter_mut().zip(&self.file.pages).enumerate() {
            state.name_sheets(&self.screen, page, &names[number]);
            state.fill(&self.screen, page, &mut remarks);
            if names[number].len() < sizes[number].len() {
                cut_short.push(format!("{:?}", page.name));
            }
        }

        if !cut_short.is_empty() {
            let text = format!(
                "the display holds {MAX_PAGES} pages and {MAX_REGIONS} regions for one user, so rows of {} are left out; make the pages fewer or shorter",
                cut_short.join(", ")
            );
            remarks.push(Remark { line: None, text });
        }
        remarks.retain(|remark| self.is_new(remark));
        remarks
    }

    fn raise_alarms(&mut self, priority: i64) {
        let pages = self.pages.iter_mut().zip(&self.file.pages);
        for (state, _) in pages.filter(|(_, page)| page.is_raised) {
            for sheet in &mut state.sheets {
                sheet.options.insert("priority".to_owned(), Value::Integer(priority));
            }
        }
    }

    /// The place in the file of the page that has a sheet of this name.
    fn page_with(&self, name: &str) -> Option<usize> {
        self.pages.iter().position(|page| page.sheets.iter().any(|sheet| sheet.name == name))
    }

    pub fn is_alarm(&self, sheet: &str) -> bool {
        self.page_with(sheet).is_some_and(|page| self.file.pages[page].is_alarm())
    }

    /// Whether a sheet is there only because this is a preview.
    pub fn is_hidden(&self, sheet: &str) -> bool {
        let pages = self.pages.iter().zip(&self.file.pages);
        let highest =
            pages.filter(|(state, _)| !state.is_hidden).map(|(_, page)| page.priority()).max();
        self.page_with(sheet).is_some_and(|page| {
            self.pages[page].is_hidden || Some(self.file.pages[page].priority()) < highest
        })
    }

    /// Takes the whole page of this sheet away, until its condition has been false or one of its
    /// lists has a new entry.
    pub fn dismiss(&mut self, sheet: &str) {
        if let Some(page) = self.page_with(sheet) {
            self.pages[page].is_dismissed = true;
        }
    }

    /// What the keys do on each sheet.
    pub fn bindings(&self) -> Vec<(String, Binding)> {
        let mut all = Vec::new();
        for (state, page) in self.pages.iter().zip(&self.file.pages) {
            for sheet in &state.sheets {
                all.extend(
                    page.bindings.iter().map(|binding| (sheet.name.clone(), binding.clone())),
                );
            }
        }
        all
    }

    fn sheets(&self) -> impl Iterator<Item = &Sheet> {
        self.pages.iter().flat_map(|page| &page.sheets)
    }

    /// How often the parts that have `ttl-ms` must be written again, if there are any.
    pub fn renewal_period(&self) -> Option<Duration> {
        let regions = self.sheets().flat_map(|sheet| &sheet.regions);
        Some(regions.filter_map(|region| region.definition.ttl()).min()? / RENEWALS_IN_TTL)
    }

    /// Has those parts sent again if that is due. So they go only if this program hangs.
    pub fn renew(&mut self, sent: &mut Sent, now: Duration) {
        if self.renewal_period().is_some_and(|period| has_ticked(period, self.renewed_at, now)) {
            sent.doubt_what_expires();
            self.renewed_at = Some(now);
        }
    }
}
