//! One page of the file as it is now: its values, its layout, and the sheets that show it.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::scene::Lettering;
use lcdbus_contract::Value;
use lcdbus_contract::limits::{DEFAULT_DWELL, DEFAULT_PACE};

use super::changes::{EMPTY, Region, Sheet, Shown};
use super::layout::{self, Place, Role, Subject};
use super::need::{self, HeldNeed, Need};
use super::regions;
use super::screen::Screen;
use super::shape::{self, Instance, Key, Shape};
use super::values::{Evaluation, Latest, Remark, Sample};
use crate::file::{Content, Page, Part};
use crate::template::Values;

/// The time to read the end of a text, once it has scrolled into view.
const READING_TIME: Duration = Duration::from_millis(1500);
/// No text keeps the other pages waiting for longer.
const MAX_SCROLL_TIME: Duration = Duration::from_secs(120);

/// What the pages are worked out for.
pub(super) struct Moment<'a> {
    pub screen: &'a Screen,
    pub values: &'a Arc<dyn Values>,
    pub on_view: &'a str,
    /// Each graph is due a value.
    pub is_tick: bool,
    pub is_preview: bool,
}

/// What has been worked out for one page.
pub(super) struct PageLook {
    /// Its condition is true, and it has rows.
    holds: bool,
    is_preview: bool,
    /// `None` if nothing of it was needed.
    shape: Option<Shape>,
    /// One for each part of the shape. Its sample is `None` if it was not worked out.
    samples: Vec<(Key, Option<Sample>)>,
}

struct PartState {
    key: Key,
    latest: Latest,
    need: HeldNeed,
    has_changed: bool,
}

impl PartState {
    fn new(key: Key, latest: Latest) -> Self {
        Self { key, latest, need: HeldNeed::default(), has_changed: true }
    }
}

#[derive(Default)]
pub(super) struct PageState {
    is_wanted: bool,
    /// Its condition is false, or it has no rows.
    pub is_hidden: bool,
    /// A key has dismissed one of its sheets, so all stay empty for now.
    pub is_dismissed: bool,
    shape: Shape,
    parts: Vec<PartState>,
    /// What the places were worked out from. `None` if the shape has changed since.
    placed_needs: Option<Vec<Need>>,
    places: Vec<Place>,
    /// For each place, how long its text takes to scroll to its end.
    scroll_times: Vec<Duration>,
    /// The regions are those of the first places. They are made anew when this is empty.
    pub sheets: Vec<Sheet>,
}

/// What a part has had to give up for this display, if anything.
fn loss(screen: &Screen, part: &Part, place: Option<&Place>) -> Option<String> {
    let is_meter = matches!(part.content, Content::Bar(_) | Content::Graph(_));
    let place = match place {
        Some(place) if !is_meter || place.parts.len() == 1 => place,
        _ if is_meter && !part.manner.is_title => {
            return Some("its row has no room for this meter, so it is left out".to_owned());
        }
        _ => return None,
    };

    let asked_for = part.manner.fonts.first().copied().unwrap_or_default();
    let could_have =
        screen.has_dots() || (asked_for == Lettering::Big && part.extent.rows.is_some());
    let (_, cell) = screen.font(part);
    let is_text = matches!(part.content, Content::Text(_)) && !part.manner.is_title;

    if is_text && could_have && place.font != asked_for && asked_for != Lettering::Default {
        Some(format!(
            "there is no room for the font {}, so a smaller one is used",
            asked_for.name()
        ))
    } else if part.extent.rows.is_some_and(|rows| rows * cell.height > screen.size.height) {
        Some(
            "the display has fewer rows than this part asks for, so it gets all that there are"
                .to_owned(),
        )
    } else {
        None
    }
}

impl PageState {
    /// Keeps what does not depend on the display.
    pub fn forget_layout(&mut self) {
        let kept =
            |part: PartState| PartState::new(part.key, Latest { drawn: None, ..part.latest });
        let parts = std::mem::take(&mut self.parts).into_iter().map(kept).collect();
        let shape = std::mem::take(&mut self.shape);
        *self = Self { is_dismissed: self.is_dismissed, shape, parts, ..Self::default() };
    }

    /// For each part, whether it is only on sheets that have content and wait for their turns, or
    /// have no room at all. One with no place waits if the whole page does.
    fn waiting(&self, on_view: &str) -> Vec<bool> {
        let has_content = |sheet: &Sheet| sheet.regions.iter().any(|region| region.shown != EMPTY);
        let sheet_waits: Vec<bool> =
            self.sheets.iter().map(|sheet| sheet.name != on_view && has_content(sheet)).collect();

        let mut waiting = vec![None; self.parts.len()];
        for place in &self.places {
            let waits = sheet_waits.get(place.sheet).copied().unwrap_or(true);
            for part in &mut waiting[place.parts.clone()] {
                *part = Some(waits && part.unwrap_or(true));
            }
        }

        let page_waits = !sheet_waits.is_empty() && !sheet_waits.contains(&false);
        waiting.into_iter().map(|waits| waits.unwrap_or(page_waits)).collect()
    }

    /// Works out its conditions and lists, its graphs if they are due, and its parts that do not wait.
    pub fn look(&self, page: &Page, moment: &Moment, evaluation: &mut Evaluation) -> PageLook {
        let Moment { screen, values, on_view, is_tick, is_preview } = *moment;
        let holds = page.when.as_ref().is_none_or(|when| evaluation.is_true(when, values));
        if !(holds || is_preview || is_tick && page.has_graph()) {
            return PageLook { holds, is_preview, shape: None, samples: Vec::new() };
        }

        // When rows come or go, any of the others may move into view.
        let (shape, instances) = shape::expand(page, evaluation, values);
        let holds = holds && !shape.rows.is_empty();
        let is_same =
            instances.iter().map(|new| new.key).eq(self.parts.iter().map(|part| part.key));
        let waiting = if is_same { self.waiting(on_view) } else { vec![false; instances.len()] };

        let mut samples = Vec::new();
        for (Instance { key, values }, is_waiting) in instances.into_iter().zip(waiting) {
            let part = &page.parts[key.part];
            let known =
                || self.parts.iter().find(|known| known.key == key).map(|known| &known.latest);
            let is_due = match part.content {
                Content::Graph(_) if is_tick || known().is_none() => true,
                Content::Graph(_) if !known().is_some_and(|known| known.history.awaits_news()) => {
                    false
                }
                Content::Image(_) if !screen.has_dots() => false,
                _ => (holds || is_preview) && !is_waiting,
            };
            samples.push((key, is_due.then(|| evaluation.sample(part, known(), &values, is_tick))));
        }
        PageLook { holds, is_preview, shape: Some(shape), samples }
    }

    /// Each part that stays keeps its values.
    fn reshape(&mut self, shape: Shape, keys: impl Iterator<Item = Key> + Clone) {
        if self.shape == shape && keys.clone().eq(self.parts.iter().map(|part| part.key)) {
            return;
        }

        let mut known: HashMap<Key, PartState> =
            self.parts.drain(..).map(|part| (part.key, part)).collect();
        let state =
            |key| known.remove(&key).unwrap_or_else(|| PartState::new(key, Latest::default()));
        self.parts = keys.map(state).collect();
        self.shape = shape;
        self.placed_needs = None;
        self.sheets.clear();
    }

    fn mark_all_changed(&mut self) {
        self.parts.iter_mut().for_each(|part| part.has_changed = true);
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
        let is_new_entry = |key: &Key| {
            key.entry.is_some() && self.parts.iter().all(|known| known.key.entry != key.entry)
        };
        self.is_dismissed = self.is_dismissed
            && look.holds
            && !look.samples.iter().any(|(key, _)| is_new_entry(key));
        self.is_hidden = !look.holds;

        let is_wanted = (look.holds || look.is_preview) && !self.is_dismissed;
        if self.is_wanted != is_wanted {
            self.mark_all_changed();
        }
        self.is_wanted = is_wanted;

        let Some(shape) = look.shape else { return };
        self.reshape(shape, look.samples.iter().map(|(key, _)| *key));
        for (state, (key, sample)) in self.parts.iter_mut().zip(look.samples) {
            let part = &page.parts[key.part];
            state.has_changed |=
                sample.is_some_and(|sample| state.latest.take(part, sample, remarks));
            if look.is_preview && matches!(part.content, Content::Graph(_)) {
                state.latest.history.make_up_past();
            }

            if state.has_changed {
                state.need.latest = Need::of(screen, part, &state.latest);
            }
            state.need.advance(screen, now);
        }

        let needs: Vec<Need> = self.parts.iter().map(|part| part.need.held).collect();
        if self.placed_needs.as_ref() != Some(&needs) {
            self.lay_out(screen, page, look.is_preview, remarks);
            self.placed_needs = Some(needs);
        }
    }

    fn lay_out(
        &mut self,
        screen: &Screen,
        page: &Page,
        is_preview: bool,
        remarks: &mut Vec<Remark>,
    ) {
        let subject = |PartState { key, need, .. }: &PartState| {
            let part = &page.parts[key.part];
            let is_in_column =
                matches!(part.content, Content::Text(_) | Content::Icon(_)) && key.entry.is_some();
            Subject { part, need: need.held, column: is_in_column.then_some(key.part) }
        };
        let subjects: Vec<Subject> = self.parts.iter().map(subject).collect();
        let places = layout::places(screen, (page, &self.shape), &subjects, is_preview);
        if places == self.places {
            return;
        }

        for (index, Subject { part, .. }) in subjects.into_iter().enumerate() {
            let is_its_own =
                |place: &&Place| place.role == Role::Content && place.parts.contains(&index);
            let loss = loss(screen, part, places.iter().find(is_its_own));
            remarks.extend(loss.map(|loss| Remark::at(part.line, loss)));
        }
        self.scroll_times = vec![Duration::ZERO; places.len()];
        self.places = places;
        self.sheets.clear();
    }

    /// A page with no rows has one sheet too, which keeps its name and its place among the turns.
    fn places_by_sheet(&self) -> impl Iterator<Item = &[Place]> {
        let empty_sheet = self.places.is_empty().then_some(&self.places[..]);
        self.places.chunk_by(|one, next| one.sheet == next.sheet).chain(empty_sheet)
    }

    /// The regions of each sheet that it would like.
    pub fn sizes(&self) -> Vec<usize> {
        self.places_by_sheet().map(<[Place]>::len).collect()
    }

    fn first_part<'a>(&self, page: &'a Page, place: &Place) -> &'a Part {
        &page.parts[self.parts[place.parts.start].key.part]
    }

    /// Makes a sheet for each name, unless it has those already.
    pub fn name_sheets(&mut self, screen: &Screen, page: &Page, names: &[String]) {
        if self.sheets.iter().map(|sheet| &sheet.name).eq(names) {
            return;
        }

        let mut options = page.options.clone();
        options.extend(["bound", "exclusive"].map(|key| (key.to_owned(), Value::Flag(true))));
        let sheet = |(places, sheet): (&[Place], &String)| {
            let region = |(place, name)| Region {
                name,
                definition: regions::definition(screen, self.first_part(page, place), place, sheet),
                shown: EMPTY,
            };
            let regions = places.iter().zip(regions::names(places, sheet)).map(region).collect();
            Sheet { name: sheet.clone(), options: options.clone(), regions }
        };
        self.sheets = self.places_by_sheet().zip(names).map(sheet).collect();
        self.mark_all_changed();
    }

    fn scroll_time(&self, screen: &Screen, page: &Page, place: &Place, shown: &Shown) -> Duration {
        let part = self.first_part(page, place);
        let is_cut = need::scrolls(part)
            && self.parts[place.parts.start].need.latest.least > place.area.columns;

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
            let part_of = |state: &PartState| &page.parts[state.key.part];
            region.shown = match &mut self.parts[place.parts.clone()] {
                _ if !self.is_wanted => EMPTY,
                states if !states.iter().any(|state| state.has_changed) => continue,
                _ if place.role != Role::Content => Shown::Bar(1.0),
                [only] => {
                    regions::content(screen, part_of(only), place.area, &mut only.latest, remarks)
                }
                states => regions::several_texts(
                    place,
                    states.iter().map(|state| (part_of(state), &state.latest)),
                ),
            };
            self.scroll_times[number] = self.scroll_time(screen, page, place, &region.shown);
        }

        self.sheets = sheets;
        // Until the page is laid out, the needs of its parts are still to be found.
        if self.placed_needs.is_some() {
            self.parts.iter_mut().for_each(|part| part.has_changed = false);
        }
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
                remarks.push(Remark::at(self.first_part(page, place).line, remark));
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
