//! One page of the file as it is now: its values, its layout, and the sheets that show it.

use std::time::Duration;

use lcdbus_content::scene::Lettering;
use lcdbus_contract::Value;
use lcdbus_contract::limits::{DEFAULT_DWELL, DEFAULT_PACE};

use super::changes::{EMPTY, Region, Sheet, Shown};
use super::layout::{self, Place};
use super::need::{self, HeldNeed, Need};
use super::regions;
use super::screen::Screen;
use super::values::{Latest, Remark, Sample};
use crate::file::{Content, Page, Part};

/// The time to read the end of a text, once it has scrolled into view.
const READING_TIME: Duration = Duration::from_millis(1500);
/// No text keeps the other pages waiting for longer.
const MAX_SCROLL_TIME: Duration = Duration::from_secs(120);

/// What has been worked out for one page.
pub(super) struct PageLook {
    pub is_wanted: bool,
    /// One for each part, which is `None` if it was not worked out.
    pub samples: Vec<Option<Sample>>,
}

#[derive(Default)]
pub(super) struct PageState {
    is_wanted: bool,
    /// A key has dismissed one of its sheets, so all stay empty until its condition has been false.
    pub is_dismissed: bool,
    /// These three have an entry for each part.
    latest: Vec<Latest>,
    needs: Vec<HeldNeed>,
    changed: Vec<bool>,
    /// What the places were worked out from. `None` before the first layout.
    placed_needs: Option<Vec<Need>>,
    places: Vec<Place>,
    /// For each place, how long its text takes to scroll to its end.
    scroll_times: Vec<Duration>,
    /// The regions are those of the first places. They are made anew when this is empty.
    pub sheets: Vec<Sheet>,
}

/// What a part has had to give up for this display, if anything.
fn loss(screen: &Screen, page: &Page, part: &Part, place: Option<&Place>) -> Option<String> {
    let is_meter = matches!(part.content, Content::Bar(_) | Content::Graph(_));
    let place = match place {
        Some(place) if !is_meter || place.parts.len() == 1 => place,
        _ if is_meter => {
            return Some("its row has no room for this meter, so it is left out".to_owned());
        }
        _ => return None,
    };

    let asked_for = part.font.or(page.font).unwrap_or_default();
    let could_have = screen.has_dots() || asked_for == Lettering::Big;
    let (_, cell) = screen.font(page, part);
    let is_text = matches!(part.content, Content::Text(_));

    if is_text && could_have && place.font != asked_for && asked_for != Lettering::Default {
        Some(format!(
            "there is no room for the font {}, so a smaller one is used",
            asked_for.name()
        ))
    } else if part.rows.is_some_and(|rows| rows * cell.height > screen.size.height) {
        Some(
            "the display has fewer rows than this part asks for, so it gets all that there are"
                .to_owned(),
        )
    } else {
        None
    }
}

impl PageState {
    pub fn new(page: &Page) -> Self {
        Self::with(page.parts.iter().map(|_| Latest::default()).collect())
    }

    fn with(latest: Vec<Latest>) -> Self {
        let needs = latest.iter().map(|_| HeldNeed::default()).collect();
        Self { changed: vec![true; latest.len()], needs, latest, ..Self::default() }
    }

    /// Keeps what does not depend on the display.
    pub fn forget_layout(&mut self) {
        *self = Self {
            is_dismissed: self.is_dismissed,
            ..Self::with(std::mem::take(&mut self.latest))
        };
    }

    /// Whether a part is on a sheet that has content and waits for its turn, or has no room at all.
    pub fn is_waiting(&self, part: usize, on_view: &str) -> bool {
        let Some(place) = self.places.iter().find(|place| place.parts.contains(&part)) else {
            return false;
        };
        let has_content = |sheet: &Sheet| sheet.regions.iter().any(|region| region.shown != EMPTY);
        self.sheets.get(place.sheet).is_none_or(|sheet| sheet.name != on_view && has_content(sheet))
    }

    /// Keeps the samples, and lays the page out for them.
    pub fn take(
        &mut self,
        screen: &Screen,
        page: &Page,
        look: PageLook,
        now: Duration,
        remarks: &mut Vec<Remark>,
    ) {
        self.is_dismissed = self.is_dismissed && look.is_wanted;
        let is_wanted = look.is_wanted && !self.is_dismissed;
        if self.is_wanted != is_wanted {
            self.changed.fill(true);
        }
        self.is_wanted = is_wanted;

        for (index, (part, sample)) in page.parts.iter().zip(look.samples).enumerate() {
            let latest = &mut self.latest[index];
            if sample.is_some_and(|sample| latest.take(part, sample)) {
                self.changed[index] = true;
            }
            if self.changed[index] && matches!(part.content, Content::Text(_) | Content::Qr(_)) {
                self.needs[index].latest = Need::of(screen, page, part, &latest.printed);
            }
            self.needs[index].advance(screen, now);
        }

        let needs: Vec<Need> = self.needs.iter().map(|need| need.held).collect();
        if self.placed_needs.as_ref() != Some(&needs) {
            self.lay_out(screen, page, &needs, remarks);
            self.placed_needs = Some(needs);
        }
    }

    fn lay_out(&mut self, screen: &Screen, page: &Page, needs: &[Need], remarks: &mut Vec<Remark>) {
        let places = layout::places(screen, page, needs);
        if places == self.places {
            return;
        }

        for (index, part) in page.parts.iter().enumerate() {
            let place = places.iter().find(|place| place.parts.contains(&index));
            remarks.extend(loss(screen, page, part, place).map(|loss| Remark::at(part.line, loss)));
        }
        self.scroll_times = vec![Duration::ZERO; places.len()];
        self.places = places;
        self.sheets.clear();
    }

    fn places_by_sheet(&self) -> impl Iterator<Item = &[Place]> {
        self.places.chunk_by(|one, next| one.sheet == next.sheet)
    }

    /// The regions of each sheet that it would like.
    pub fn sizes(&self) -> Vec<usize> {
        self.places_by_sheet().map(<[Place]>::len).collect()
    }

    /// Makes a sheet for each name, unless it has those already.
    pub fn name_sheets(&mut self, screen: &Screen, page: &Page, names: &[String]) {
        if self.sheets.iter().map(|sheet| &sheet.name).eq(names) {
            return;
        }

        let mut options = page.options.clone();
        options.extend(["bound", "exclusive"].map(|key| (key.to_owned(), Value::Flag(true))));
        let sheet = |(places, name): (&[Place], &String)| {
            let region = |place| Region {
                name: regions::name(page, place, &names[0]),
                definition: regions::definition(screen, page, place, name),
                shown: EMPTY,
            };
            Sheet {
                name: name.clone(),
                options: options.clone(),
                regions: places.iter().map(region).collect(),
            }
        };
        self.sheets = self.places_by_sheet().zip(names).map(sheet).collect();
        self.changed.fill(true);
    }

    fn scroll_time(&self, screen: &Screen, page: &Page, place: &Place, shown: &Shown) -> Duration {
        let part = &page.parts[place.parts.start];
        let is_cut =
            need::scrolls(part) && self.needs[place.parts.start].latest.least > place.area.columns;

        match shown {
            Shown::Text(text) if is_cut || regions::is_joined(place) => {
                let pace = part.options.get("scroll-ms").and_then(Value::as_milliseconds);
                screen.time_to_scroll(text, place.font, place.area, pace.unwrap_or(DEFAULT_PACE))
            }
            _ => Duration::ZERO,
        }
    }

    /// Gives each region what it now holds.
    pub fn fill(&mut self, screen: &Screen, page: &Page, remarks: &mut Vec<Remark>) {
        let mut sheets = std::mem::take(&mut self.sheets);
        let regions = sheets.iter_mut().flat_map(|sheet| &mut sheet.regions);

        for (number, (region, place)) in regions.zip(&self.places).enumerate() {
            if !self.is_wanted {
                region.shown = EMPTY;
            } else if self.changed[place.parts.clone()].contains(&true) {
                region.shown = regions::content(screen, page, place, &self.latest, remarks);
                self.scroll_times[number] = self.scroll_time(screen, page, place, &region.shown);
            }
        }
        self.sheets = sheets;
        self.changed.fill(false);
        self.set_turns(page, remarks);
    }

    /// Makes the turn of each sheet last until its texts have scrolled to their ends.
    fn set_turns(&mut self, page: &Page, remarks: &mut Vec<Remark>) {
        let given = page.options.get("dwell-ms").and_then(Value::as_milliseconds);
        let mut turns = vec![given.unwrap_or(DEFAULT_DWELL); self.sheets.len()];

        for (place, &time) in self.places.iter().zip(&self.scroll_times) {
            let Some(turn) = turns.get_mut(place.sheet) else { continue };
            if time.is_zero() {
                continue;
            }
            if time > MAX_SCROLL_TIME {
                let remark = "its text takes over two minutes to scroll, which is the longest turn; shorten it, or lower scroll-ms";
                remarks.push(Remark::at(page.parts[place.parts.start].line, remark));
            }
            // In whole seconds, so that a changing figure seldom costs a call.
            let needed = (time.min(MAX_SCROLL_TIME) + READING_TIME).as_secs() + 1;
            *turn = Duration::from_secs(needed).max(*turn);
        }

        for (sheet, turn) in self.sheets.iter_mut().zip(turns) {
            sheet.options.insert("dwell-ms".to_owned(), Value::Integer(turn.as_millis() as i64));
        }
    }
}
