//! What a display has been sent, and the changes that bring it up to date.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use lcdbus::Image;
use lcdbus_content::scene::Placement;
use lcdbus_contract::{Options, Value};

/// What a region holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    Text(String),
    Bar(f64),
    Graph(Vec<f64>),
    Image(Image),
}

pub(super) const EMPTY: Shown = Shown::Text(String::new());

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub placement: Placement,
    pub options: Options,
}

impl Definition {
    pub(super) fn ttl(&self) -> Option<Duration> {
        self.options.get("ttl-ms").and_then(Value::as_milliseconds).filter(|ttl| !ttl.is_zero())
    }
}

pub(super) struct Region {
    pub name: String,
    pub definition: Definition,
    pub shown: Shown,
}

/// A page on the display. One page of the file may take several.
pub(super) struct Sheet {
    pub name: String,
    pub options: Options,
    pub regions: Vec<Region>,
}

/// One call to the daemon.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    DefinePage(String, Options),
    RemovePage(String),
    DefineRegion(String, Definition),
    RemoveRegion(String),
    /// Each with its region. They show in one step.
    SetTexts(Vec<(String, String)>),
    Set(String, Shown),
}

/// What is `None` here is not known, and so is sent again.
#[derive(Default)]
struct SentRegion {
    definition: Option<Definition>,
    shown: Option<Shown>,
}

impl SentRegion {
    fn has_content(&self) -> bool {
        self.shown.as_ref().is_some_and(|shown| *shown != EMPTY)
    }
}

/// The name of a region is that of its page, and then its line and its place.
pub fn page_of_region(region: &str) -> &str {
    region.rsplitn(3, '.').last().unwrap_or(region)
}

/// What the display has accepted.
#[derive(Default)]
pub struct Sent {
    /// In the order of their turns.
    pages: Vec<(String, Option<Options>)>,
    regions: BTreeMap<String, SentRegion>,
}

impl Sent {
    pub fn record(&mut self, change: Change) {
        match change {
            Change::DefinePage(name, options) => {
                match self.pages.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, known)) => *known = Some(options),
                    None => self.pages.push((name, Some(options))),
                }
            }
            Change::RemovePage(name) => self.pages.retain(|(known, _)| *known != name),
            Change::DefineRegion(name, definition) => {
                self.regions.entry(name).or_default().definition = Some(definition);
            }
            Change::RemoveRegion(name) => drop(self.regions.remove(&name)),
            Change::SetTexts(texts) => {
                for (name, text) in texts {
                    self.record(Change::Set(name, Shown::Text(text)));
                }
            }
            Change::Set(name, shown) => self.regions.entry(name).or_default().shown = Some(shown),
        }
    }

    /// Notes that the display may have lost anything. The names stay, to be removed in their time.
    pub fn doubt(&mut self) {
        for (_, options) in &mut self.pages {
            *options = None;
        }
        for region in self.regions.values_mut() {
            *region = SentRegion::default();
        }
    }

    pub(super) fn doubt_what_expires(&mut self) {
        for region in self.regions.values_mut() {
            if region.definition.as_ref().and_then(Definition::ttl).is_some() {
                region.shown = None;
            }
        }
    }

    /// Forgets what the display has lost. `regions` has each name with whether it holds anything.
    pub fn compare(&mut self, pages: &[&str], regions: &BTreeMap<&str, bool>) {
        self.pages.retain(|(name, _)| pages.contains(&name.as_str()));
        self.regions.retain(|name, _| regions.contains_key(name.as_str()));

        for (name, region) in &mut self.regions {
            if regions.get(name.as_str()) == Some(&false) && region.has_content() {
                region.shown = None;
            }
        }
    }

    /// Forgets a page that is another program's now, so that none of it is removed.
    pub fn disown_page(&mut self, page: &str) {
        self.pages.retain(|(name, _)| name != page);
        self.regions.retain(|name, _| page_of_region(name) != page);
    }

    pub fn has_page(&self, page: &str) -> bool {
        self.pages.iter().any(|(name, _)| name == page)
    }

    pub fn has_region(&self, name: &str) -> bool {
        self.regions.contains_key(name)
    }

    pub fn has_content(&self) -> bool {
        self.regions.values().any(SentRegion::has_content)
    }

    /// The changes that make the display hold `sheets`, and no others.
    pub(super) fn changes_to(
        &self,
        sheets: &[&Sheet],
        on_view: &str,
        max_regions: usize,
    ) -> Vec<Change> {
        let regions = sheets.iter().flat_map(|sheet| &sheet.regions);
        let wanted: BTreeSet<&String> = regions.map(|region| &region.name).collect();
        let leftovers = self.regions.keys().filter(|name| !wanted.contains(name));
        let mut removals: Vec<Change> = leftovers.cloned().map(Change::RemoveRegion).collect();

        // Removals go last if there is room, since a page that is empty for a moment loses its turn.
        let mut changes = self.page_changes(sheets, on_view);
        if wanted.len() + removals.len() > max_regions {
            changes.append(&mut removals);
        }
        for sheet in sheets {
            self.add_region_changes(sheet, &mut changes);
        }
        changes.append(&mut removals);
        changes
    }

    /// Pages take turns in the order of their definition, so one that is out of order is made anew.
    /// That would end the turn of the page on view, so then the order waits until the turn is over.
    fn page_changes(&self, sheets: &[&Sheet], on_view: &str) -> Vec<Change> {
        let is_wanted = |name: &str| sheets.iter().any(|sheet| sheet.name == name);
        let mut in_order: Vec<&str> = Vec::new();
        for (name, _) in &self.pages {
            if sheets.get(in_order.len()).is_some_and(|next| next.name == *name) {
                in_order.push(name);
            }
        }
        let order_waits =
            self.has_page(on_view) && is_wanted(on_view) && !in_order.contains(&on_view);
        let stays =
            |name: &str| if order_waits { is_wanted(name) } else { in_order.contains(&name) };

        let gone = self.pages.iter().filter(|(name, _)| !stays(name));
        let mut changes: Vec<Change> =
            gone.map(|(name, _)| Change::RemovePage(name.clone())).collect();
        for Sheet { name, options, .. } in sheets {
            let sent = self.pages.iter().find(|(known, _)| known == name && stays(name));
            if sent.and_then(|(_, sent)| sent.as_ref()) != Some(options) {
                changes.push(Change::DefinePage(name.clone(), options.clone()));
            }
        }
        changes
    }

    /// All texts of a sheet go in one call, and then each meter and picture.
    fn add_region_changes(&self, sheet: &Sheet, changes: &mut Vec<Change>) {
        let mut texts = Vec::new();
        let mut others = Vec::new();

        for Region { name, definition, shown } in &sheet.regions {
            let sent = self.regions.get(name);
            if sent.and_then(|sent| sent.definition.as_ref()) != Some(definition) {
                changes.push(Change::DefineRegion(name.clone(), definition.clone()));
            }

            match shown {
                _ if sent.and_then(|sent| sent.shown.as_ref()) == Some(shown) => {}
                Shown::Text(text) => texts.push((name.clone(), text.clone())),
                _ => others.push(Change::Set(name.clone(), shown.clone())),
            }
        }

        if !texts.is_empty() {
            changes.push(Change::SetTexts(texts));
        }
        changes.extend(others);
    }
}
