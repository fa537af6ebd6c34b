//! The regions that show a file's pages on a display, and what each holds.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, VecDeque};

use lcdbus::{Display, Image, Result, Unit};
use lcdbus_contract::limits::MAX_TEXT_BYTES;

use super::file::{Code, Content, Meter, Page, PageFile};
use super::layout::{self, Place, Screen};
use super::template::MISSING;
use crate::picture::{self, Recipe, Target, Wishes};

/// The widest display has fewer dots.
const MAX_HISTORY: usize = 256;
/// The dots across a cell of a character module.
const CELL_DOTS: u32 = 5;

/// What a region holds.
#[derive(Clone, PartialEq)]
pub enum Shown {
    Text(String),
    Bar(f64),
    Graph(Vec<f64>),
    /// The picture of its part.
    Picture,
    Qr(String),
}

const EMPTY: Shown = Shown::Text(String::new());

struct Region {
    name: String,
    page_name: String,
    /// The number of its page in the file.
    page: usize,
    place: Place,
    shown: Shown,
}

/// The page, row and place in the row of a part.
type PartId = (usize, usize, usize);

pub struct Board {
    pub file: PageFile,
    /// `None` until the regions are defined.
    screen: Option<Screen>,
    regions: Vec<Region>,
    /// The widest text that each part has had, by pages and rows. So nothing moves back and forth.
    widest: Vec<Vec<Vec<String>>>,
    histories: HashMap<PartId, VecDeque<Option<f64>>>,
    /// The lines of the file whose failure has been logged.
    logged: RefCell<BTreeSet<usize>>,
}

/// What has been worked out for one moment.
#[derive(Default)]
pub struct Findings {
    /// Each with the number of its region.
    contents: Vec<(usize, Shown)>,
    wider: Vec<(PartId, String)>,
    samples: Vec<(PartId, Option<f64>)>,
}

/// The daemon's own page is called `main`.
fn page_name(page: &Page, sheet: u32) -> String {
    if sheet == 0 && page.name != "main" {
        page.name.clone()
    } else {
        format!("{}-{}", page.name, sheet + 1)
    }
}

fn shortened(mut text: String, max_bytes: usize) -> String {
    let end = (0..=max_bytes.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    text.truncate(end.unwrap_or(0));
    text
}

impl Board {
    pub fn new(file: PageFile) -> Self {
        let of_page =
            |page: &Page| page.rows.iter().map(|row| vec![String::new(); row.len()]).collect();
        let widest = file.pages.iter().map(of_page).collect();
        Self {
            file,
            screen: None,
            regions: Vec::new(),
            widest,
            histories: HashMap::new(),
            logged: RefCell::default(),
        }
    }

    fn log_once(&self, line: usize, error: &anyhow::Error) {
        let is_new = self.logged.borrow_mut().insert(line);
        if is_new {
            crate::remark(format_args!("line {line} of the pages: {error:#}"));
        }
    }

    fn text(&self, code: &Code) -> String {
        let text = self
            .file
            .templates
            .text(&code.source)
            .inspect_err(|error| self.log_once(code.line, error));
        shortened(text.unwrap_or(MISSING.to_owned()), MAX_TEXT_BYTES / 2 - 1)
    }

    fn value(&self, code: &Code) -> minijinja::Value {
        self.file
            .templates
            .value(&code.source)
            .inspect_err(|error| self.log_once(code.line, error))
            .unwrap_or_default()
    }

    fn fraction(&self, meter: &Meter) -> Option<f64> {
        let number = f64::try_from(self.value(&meter.expression))
            .ok()
            .filter(|number| number.is_finite())?;
        Some(((number - meter.min) / (meter.max - meter.min)).clamp(0.0, 1.0))
    }

    fn has_dots(&self) -> bool {
        self.screen.as_ref().is_some_and(|screen| screen.has_dots)
    }

    fn content(&self, region: &Region, findings: &Findings) -> Shown {
        let Place { row, ref parts, area, .. } = region.place;
        let id = (region.page, row, parts.start);
        let missing = || Shown::Text(MISSING.to_owned());

        match &self.file.pages[region.page].rows[row][parts.clone()] {
            [first, second] => {
                let texts = [first, second].map(|part| match &part.content {
                    Content::Text(code) => self.text(code).replace(['\t', '\n'], " "),
                    _ => String::new(),
                });
                Shown::Text(texts.join("\t"))
            }
            [part] => match &part.content {
                Content::Qr(code) if self.has_dots() => Shown::Qr(self.text(code)),
                Content::Text(code) | Content::Qr(code) => Shown::Text(self.text(code)),
                Content::Image { .. } => Shown::Picture,
                Content::Bar(meter) => {
                    // A change of less than a dot is not worth sending.
                    let dots = f64::from(
                        area.columns.max(area.rows) * if self.has_dots() { 1 } else { CELL_DOTS },
                    );
                    self.fraction(meter).map_or_else(missing, |fraction| {
                        Shown::Bar((fraction * dots).round() / dots)
                    })
                }
                Content::Graph(_) => {
                    let newest = findings
                        .samples
                        .iter()
                        .filter(|(part, _)| *part == id)
                        .map(|(_, sample)| sample);
                    let history: Vec<_> =
                        self.histories.get(&id).into_iter().flatten().chain(newest).collect();
                    let shown = &history[history.len().saturating_sub(area.columns as usize)..];
                    if shown.iter().all(|sample| sample.is_none()) {
                        return missing();
                    }
                    Shown::Graph(shown.iter().map(|sample| sample.unwrap_or(0.0)).collect())
                }
            },
            _ => EMPTY,
        }
    }

    /// Notes each text of a row that has outgrown the room that it was laid out for.
    fn measure(&self, page: usize, row: usize, findings: &mut Findings) {
        let parts = &self.file.pages[page].rows[row];
        for (index, part) in parts.iter().enumerate() {
            let Content::Text(code) = &part.content else { continue };
            let text = shortened(
                self.file.templates.widest_text(&code.source).unwrap_or_default(),
                MAX_HISTORY,
            );
            if layout::is_wider(&text, &self.widest[page][row][index]) {
                findings.wider.push(((page, row, index), text));
            }
        }
    }

    /// Takes a sample for each graph, whether it shows or not.
    fn sample_graphs(&self, findings: &mut Findings) {
        for (page, Page { rows, .. }) in self.file.pages.iter().enumerate() {
            for (row, parts) in rows.iter().enumerate() {
                for (index, part) in parts.iter().enumerate() {
                    if let Content::Graph(meter) = &part.content {
                        findings.samples.push(((page, row, index), self.fraction(meter)));
                    }
                }
            }
        }
    }

    /// Works out the conditions, the page that is on view, and any page that has yet to appear.
    pub fn look(&self, on_view: &str, is_tick: bool) -> Findings {
        let mut findings = Findings::default();
        if is_tick {
            self.sample_graphs(&mut findings);
        }

        for (page, Page { when, rows, .. }) in self.file.pages.iter().enumerate() {
            let is_wanted = when.as_ref().is_none_or(|when| self.value(when).is_true());
            let regions = self.regions.iter().enumerate().filter(|(_, region)| region.page == page);
            let has_content = |name: &str| {
                regions.clone().any(|(_, region)| region.page_name == name && region.shown != EMPTY)
            };
            let mut rows_to_measure = BTreeSet::new();

            for (number, region) in regions.clone() {
                if !is_wanted {
                    findings.contents.push((number, EMPTY));
                } else if region.page_name == on_view || !has_content(&region.page_name) {
                    findings.contents.push((number, self.content(region, &findings)));
                    rows_to_measure.insert(region.place.row);
                }
            }
            for row in rows_to_measure.into_iter().filter(|&row| rows[row].len() > 1) {
                self.measure(page, row, &mut findings);
            }
        }
        findings
    }

    /// Keeps the samples and widths, and says whether the layout must be worked out again.
    pub fn learn(&mut self, findings: &mut Findings) -> bool {
        for (id, sample) in findings.samples.drain(..) {
            let history = self.histories.entry(id).or_default();
            history.push_back(sample);
            if history.len() > MAX_HISTORY {
                history.pop_front();
            }
        }

        let has_grown = !findings.wider.is_empty();
        for ((page, row, index), text) in findings.wider.drain(..) {
            self.widest[page][row][index] = text;
        }
        has_grown
    }

    fn plan(&self, screen: &Screen) -> Vec<Region> {
        let mut regions = Vec::new();
        for (number, page) in self.file.pages.iter().enumerate() {
            for place in layout::places(screen, page, &self.widest[number]) {
                let page_name = page_name(page, place.sheet);
                let name = format!("{}.{}.{}", page.name, place.row + 1, place.parts.start + 1);
                regions.push(Region { name, page_name, page: number, place, shown: EMPTY });
            }
        }
        regions
    }

    async fn define_region(&self, lcd: &Display, region: &Region, screen: &Screen) -> Result {
        let Place { row, parts, area, font, align, .. } = &region.place;
        let part = &self.file.pages[region.page].rows[*row][parts.start];
        let options = part.options.clone().page(&region.page_name).bound(true).align(*align);
        let options = options
            .unit(if screen.has_dots { Unit::Dots } else { Unit::Cells })
            .invert(part.invert && screen.has_dots)
            .font(font.as_deref().unwrap_or_default());
        lcd.define_region(&region.name, *area, &options).await
    }

    /// Lays the pages out, and defines what has moved. With a new `screen`, it defines everything.
    pub async fn define(&mut self, lcd: &Display, screen: Option<Screen>) -> Result {
        let is_anew = screen.is_some();
        self.screen = screen.or(self.screen.take());
        let Some(screen) = &self.screen else { return Ok(()) };
        let mut planned = self.plan(screen);

        let mut defined_pages = BTreeSet::new();
        for region in &mut planned {
            let same = self
                .regions
                .iter()
                .find(|old| old.name == region.name && old.place == region.place);
            if let Some(old) = same
                && !is_anew
            {
                region.shown = old.shown.clone();
                continue;
            }

            let is_first_of_page = defined_pages.insert(region.page_name.clone());
            if is_first_of_page {
                lcd.define_page(
                    &region.page_name,
                    &self.file.pages[region.page].options.clone().bound(true),
                )
                .await?;
            }
            self.define_region(lcd, region, screen).await?;
            // It may hold something from before, which must be replaced even by nothing.
            lcd.set_text(&region.name, "").await?;
        }

        let old = std::mem::replace(&mut self.regions, planned);
        self.remove_leftovers(lcd, &old).await;
        Ok(())
    }

    async fn remove_leftovers(&self, lcd: &Display, old: &[Region]) {
        // A restart or a reload may have removed them already.
        for region in old {
            if !self.regions.iter().any(|kept| kept.name == region.name) {
                let _ = lcd.remove_region(&region.name).await;
            }
            if !self.regions.iter().any(|kept| kept.page_name == region.page_name) {
                let _ = lcd.remove_page(&region.page_name).await;
            }
        }
    }

    /// Removes all its pages and regions.
    pub async fn remove(&mut self, lcd: &Display) {
        let old = std::mem::take(&mut self.regions);
        self.remove_leftovers(lcd, &old).await;
    }

    fn image(&self, region: &Region, shown: &Shown) -> anyhow::Result<Image> {
        let Place { row, ref parts, area, .. } = region.place;
        let part = &self.file.pages[region.page].rows[row][parts.start];
        let target = Target {
            width: area.columns as u16,
            height: area.rows as u16,
            has_cells: false,
            driven_is_light: self.screen.as_ref().is_some_and(|screen| screen.is_negative)
                != part.invert,
        };

        match (&part.content, shown) {
            (Content::Image { picture, is_literal }, _) => {
                let wishes = Wishes { is_literal: *is_literal, ..Wishes::default() };
                Ok(Recipe::new(picture, target, wishes).convert(picture))
            }
            (Content::Qr(code), Shown::Qr(text)) => {
                picture::qr(text, target).inspect_err(|error| self.log_once(code.line, error))
            }
            _ => anyhow::bail!("it is no picture"),
        }
    }

    /// Sends what has changed, page by page, so that the first of the file has the first turn.
    pub async fn send(&mut self, lcd: &Display, findings: Findings) -> Result {
        let mut changes = findings.contents;
        changes.retain(|(number, shown)| self.regions[*number].shown != *shown);

        let is_same_page = |one: &(usize, Shown), next: &(usize, Shown)| {
            self.regions[one.0].page_name == self.regions[next.0].page_name
        };
        for page in changes.chunk_by(is_same_page) {
            self.send_page(lcd, page).await?;
        }
        for (number, shown) in changes {
            self.regions[number].shown = shown;
        }
        Ok(())
    }

    /// Sends all texts in one call, and then each meter and picture.
    async fn send_page(&self, lcd: &Display, changes: &[(usize, Shown)]) -> Result {
        let texts = changes.iter().filter_map(|(number, shown)| match shown {
            Shown::Text(text) => Some((self.regions[*number].name.as_str(), text.as_str())),
            _ => None,
        });
        let texts: Vec<(&str, &str)> = texts.collect();
        if !texts.is_empty() {
            lcd.set_texts(&texts).await?;
        }

        for (number, shown) in changes {
            let region = &self.regions[*number];
            match shown {
                Shown::Text(_) => {}
                Shown::Bar(fraction) => lcd.set_bar(&region.name, *fraction).await?,
                Shown::Graph(fractions) => lcd.set_graph(&region.name, fractions).await?,
                Shown::Picture | Shown::Qr(_) => match self.image(region, shown) {
                    Ok(image) => lcd.set_image(&region.name, &image).await?,
                    Err(_) => lcd.set_text(&region.name, MISSING).await?,
                },
            }
        }
        Ok(())
    }
}
