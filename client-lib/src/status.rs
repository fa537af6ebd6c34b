use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use zbus::OwnedVariant;

use crate::options::Area;

pub(crate) type Properties = HashMap<String, OwnedVariant>;

/// A daemon of another release may lack a key, which then has its type's default.
pub(crate) fn take<T: TryFrom<OwnedVariant> + Default>(
    properties: &mut Properties,
    key: &str,
) -> T {
    properties.remove(key).and_then(|value| value.try_into().ok()).unwrap_or_default()
}

/// The properties of a display at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The module's name in the catalogue.
    pub module: String,
    /// Its controller chip.
    pub controller: String,
    /// The configured ROM of a character module.
    pub rom: String,
    /// Characters across.
    pub columns: u32,
    /// Characters down.
    pub rows: u32,
    /// Dots across, or 0 on a character module.
    pub width: u32,
    /// Dots down, or 0 on a character module.
    pub height: u32,
    /// Those of `dots`, `negative`, `backlight`, `dimming`, `contrast` and `keys` that apply.
    pub features: Vec<String>,
    /// The display's own font. It is empty on a character module.
    pub font: String,
    /// The fonts that a region may ask for.
    pub fonts: Vec<String>,
    /// The keys of the configuration that adjust this kind of module, such as `mirrors` or `rom`.
    pub settings: Vec<String>,
    /// Each key by name, with its role in the menu: `dial`, `none`, or one such as `enter`.
    pub keys: BTreeMap<String, String>,
    /// `busy-flag` or `timed`.
    pub waiting: String,
    /// `ok`, `unresponsive`, or `unverified` where the panel is only written, and not read.
    pub state: String,
    /// The text on each row.
    pub lines: Vec<String>,
    /// The page that shows.
    pub page: String,
    /// A message, the menu or the configuration's `hello` hides that page.
    pub covered: bool,
    /// The path of the selected menu item. It is empty while the menu is closed.
    pub menu: String,
    /// The level of the light while the display is awake, from 0 to 100.
    pub backlight: u32,
    /// The level that the light has now.
    pub light: u32,
    /// Why the light is below [`Status::backlight`], such as `idle` or `night`. Otherwise empty.
    pub dimmed: String,
    /// From 0 to 100.
    pub contrast: u32,
    /// Whether the display is switched on.
    pub power: bool,
    /// Counts of frames, bytes and repairs.
    pub statistics: BTreeMap<String, u64>,
}

impl Status {
    pub(crate) fn new(mut properties: Properties) -> Self {
        let properties = &mut properties;
        Self {
            module: take(properties, "Module"),
            controller: take(properties, "Controller"),
            rom: take(properties, "Rom"),
            columns: take(properties, "Columns"),
            rows: take(properties, "Rows"),
            width: take(properties, "Width"),
            height: take(properties, "Height"),
            features: take(properties, "Features"),
            font: take(properties, "Font"),
            fonts: take(properties, "Fonts"),
            settings: take(properties, "Settings"),
            keys: take::<HashMap<String, String>>(properties, "Keys").into_iter().collect(),
            waiting: take(properties, "Waiting"),
            state: take(properties, "State"),
            lines: take(properties, "Lines"),
            page: take(properties, "Page"),
            covered: take(properties, "Covered"),
            menu: take(properties, "Menu"),
            backlight: take(properties, "Backlight"),
            light: take(properties, "Light"),
            dimmed: take(properties, "Dimmed"),
            contrast: take(properties, "Contrast"),
            power: take(properties, "Power"),
            statistics: take::<HashMap<String, u64>>(properties, "Statistics")
                .into_iter()
                .collect(),
        }
    }

    /// Whether `feature` is among [`Status::features`].
    pub fn has(&self, feature: &str) -> bool {
        self.features.iter().any(|present| present == feature)
    }
}

/// A region as the daemon lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// Its name.
    pub name: String,
    /// As it was defined.
    pub area: Area,
    /// Dots across, on a character module too.
    pub width: u32,
    /// Dots down.
    pub height: u32,
    /// The user id that it belongs to, or `None` if it is shared.
    pub owner: Option<u32>,
    /// The page that it is on.
    pub page: String,
    /// Its layer.
    pub layer: i64,
    /// Whether driven and idle dots are swapped.
    pub invert: bool,
    /// `empty`, `text`, `image`, `bar` or `graph`.
    pub content: String,
}

impl Region {
    pub(crate) fn new((name, mut properties): (String, Properties)) -> Self {
        let properties = &mut properties;
        let [column, row, columns, rows, width, height] =
            ["column", "row", "columns", "rows", "width", "height"]
                .map(|key| take(properties, key));

        Self {
            name,
            area: Area::new(column, row, columns, rows),
            width,
            height,
            owner: properties.contains_key("owner").then(|| take(properties, "owner")),
            page: take(properties, "page"),
            layer: take(properties, "layer"),
            invert: take(properties, "invert"),
            content: take(properties, "content"),
        }
    }
}

/// One page, as [`Display::pages`](crate::Display::pages) lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Page {
    /// Its name.
    pub name: String,
    /// The user id, or `None` for `main` and the pages of the configuration.
    pub owner: Option<u32>,
    /// Only the pages with content and the highest priority take turns.
    pub priority: i64,
    /// The length of each turn.
    pub dwell: Duration,
    /// Some region on it has content.
    pub filled: bool,
    /// It has its turn.
    pub current: bool,
    /// It keeps the display lit while it shows.
    pub alarm: bool,
    /// A key has dismissed it, so it does not show until it has been empty.
    pub dismissed: bool,
    pub(crate) position: u32,
}

impl Page {
    pub(crate) fn new((name, mut properties): (String, Properties)) -> Self {
        let properties = &mut properties;
        Self {
            name,
            owner: properties.contains_key("owner").then(|| take(properties, "owner")),
            priority: take(properties, "priority"),
            dwell: Duration::from_millis(take::<i64>(properties, "dwell-ms").unsigned_abs()),
            filled: take(properties, "filled"),
            current: take(properties, "current"),
            alarm: take(properties, "alarm"),
            dismissed: take(properties, "dismissed"),
            position: take(properties, "position"),
        }
    }
}
