//! Where a region is and how it behaves.

use std::time::Duration;

use lcdbus_contract::limits::{DEFAULT_PACE, MIN_PACE_MS};
use lcdbus_contract::{
    Align, BIG_FONT, Choice, FIXED_FONT, FontName, Overflow, REGION_OPTIONS, Unit,
};
use lcdbus_frame::{CELL_HEIGHT, CELL_WIDTH, Rect};

use super::pages::MAIN_PAGE;
use crate::base::options::{self, Reader};
use crate::base::{CallError, ErrorKind, Options, Quoted, Result, Value};
use crate::font::{Font, Rom};
use crate::geometry::{Geometry, Kind};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lettering {
    /// The display's own font.
    #[default]
    Default,
    Big,
    /// The fixed font that has the display's cells.
    Fixed,
    Font(Font),
}

impl Lettering {
    /// Takes any letter case. The display's own font has the empty name.
    pub fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "" => Some(Self::Default),
            BIG_FONT => Some(Self::Big),
            FIXED_FONT => Some(Self::Fixed),
            name => Font::named(name).map(Self::Font),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Default => "",
            Self::Big => BIG_FONT,
            Self::Fixed => FIXED_FONT,
            Self::Font(font) => font.name(),
        }
    }
}

/// Column, row, columns and rows, as a client gives them.
pub type Placement = [u32; 4];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Style {
    pub placement: Placement,
    /// In dots.
    pub area: Rect,
    pub align: Align,
    pub overflow: Overflow,
    pub layer: i64,
    pub ttl: Option<Duration>,
    pub bound: bool,
    pub page: String,
    pub blink: bool,
    pub invert: bool,
    pub lettering: Lettering,
    pub unit: Unit,
    /// The time of one step of scrolling.
    pub pace: Duration,
    /// A bar or graph shows its whole extent.
    pub frame: bool,
    /// A graph spreads its values over the whole width.
    pub stretch: bool,
    /// A text that waits to scroll ends before a figure that the edge would cut.
    pub whole_figures: bool,
}

fn needs_dots(what: &str) -> CallError {
    ErrorKind::NotSupported
        .because(format!("{what} needs a dot module; this one shows only character cells"))
}

fn lettering(name: &str, geometry: Geometry) -> Result<Lettering> {
    match Lettering::named(name) {
        Some(Lettering::Font(_)) if !geometry.has_dots() => {
            Err(needs_dots(&format!("font {}", Quoted(name))).about("font"))
        }
        Some(lettering) => Ok(lettering),
        None => {
            let mut names = vec![BIG_FONT, FIXED_FONT];
            if geometry.has_dots() {
                names.extend(FontName::names());
            }
            let accepted = format!("one of {}", names.join(", "));
            Err(options::wrong("font", &Value::Text(name.to_owned()), &accepted))
        }
    }
}

fn area(placement: Placement, unit: Unit, geometry: Geometry) -> Result<Rect> {
    let (across, down, units) = match unit {
        Unit::Cells => (geometry.columns(), geometry.rows(), "cells"),
        Unit::Dots if geometry.has_dots() => (geometry.width, geometry.height, "dots"),
        Unit::Dots => return Err(needs_dots("unit \"dots\"").about("unit")),
    };

    let [column, row, columns, rows] = placement;
    let fits = |start: u32, length: u32, room: usize| {
        length > 0 && u64::from(start) + u64::from(length) <= room as u64
    };

    if !fits(column, columns, across) || !fits(row, rows, down) {
        return Err(ErrorKind::InvalidArgs.because(format!(
            "{columns}x{rows} {units} at column {column}, row {row} do not fit; a region is at least 1x1 and lies within the display's {across}x{down}, counted from 0"
        )));
    }

    let [x, y, width, height] = placement.map(|number| number as usize);
    let given = Rect { x, y, width, height };
    Ok(if unit == Unit::Cells { geometry.dots_under(given) } else { given })
}

impl Style {
    pub fn new(placement: Placement, options: &Options, geometry: Geometry) -> Result<Self> {
        let options = Reader::new(options, &REGION_OPTIONS)?;
        let unit = options.choice("unit")?.unwrap_or_default();
        let style = Self {
            placement,
            area: area(placement, unit, geometry)?,
            align: options.choice("align")?.unwrap_or_default(),
            overflow: options.choice("overflow")?.unwrap_or_default(),
            layer: options.integer("layer")?,
            ttl: options.milliseconds("ttl-ms", 0)?.filter(|ttl| !ttl.is_zero()),
            bound: options.flag("bound")?,
            page: options.text("page")?.unwrap_or(MAIN_PAGE).to_owned(),
            blink: options.flag("blink")?,
            invert: options.flag("invert")?,
            lettering: lettering(options.text("font")?.unwrap_or_default(), geometry)?,
            unit,
            pace: options.milliseconds("scroll-ms", MIN_PACE_MS)?.unwrap_or(DEFAULT_PACE),
            frame: options.flag("frame")?,
            stretch: options.flag("stretch")?,
            whole_figures: options.flag("whole-figures")?,
        };

        let Rect { width, height, .. } = style.area;
        match style.lettering {
            _ if style.invert && !geometry.has_dots() => Err(needs_dots("invert").about("invert")),
            Lettering::Font(font) if !font.fits(width, height) => Err(ErrorKind::InvalidArgs.because(format!(
                "font {} does not fit the region's {width}x{height} dots; enlarge the region or choose a smaller font",
                font.name()
            ))),
            Lettering::Big if !geometry.has_dots() && placement[3] < 2 => {
                Err(ErrorKind::InvalidArgs.because("font \"big\" does not fit one row; give the region two or four"))
            }
            _ => Ok(style),
        }
    }

    /// Finds what is wrong with options that ask for no dots and no font.
    pub fn check(options: &Options) -> Result {
        let one_cell =
            Geometry { width: CELL_WIDTH, height: CELL_HEIGHT, kind: Kind::Cells(Rom::A00) };
        Self::new([0, 0, 1, 1], options, one_cell).map(drop)
    }

    /// Options that give this style again.
    pub fn options(&self) -> Options {
        options::collect([
            ("align", self.align.value()),
            ("overflow", self.overflow.value()),
            ("layer", Value::Integer(self.layer)),
            ("ttl-ms", Value::Integer(self.ttl.unwrap_or_default().as_millis() as i64)),
            ("bound", Value::Flag(self.bound)),
            ("page", Value::Text(self.page.clone())),
            ("blink", Value::Flag(self.blink)),
            ("invert", Value::Flag(self.invert)),
            ("font", Value::Text(self.lettering.name().to_owned())),
            ("unit", self.unit.value()),
            ("scroll-ms", Value::Integer(self.pace.as_millis() as i64)),
            ("frame", Value::Flag(self.frame)),
            ("stretch", Value::Flag(self.stretch)),
            ("whole-figures", Value::Flag(self.whole_figures)),
        ])
    }

    /// Leaves `whole-figures` out at its default, so that a daemon without that option can read
    /// the rest.
    pub(super) fn saved_options(&self) -> Options {
        let mut options = self.options();
        if !self.whole_figures {
            options.remove("whole-figures");
        }
        options
    }

    pub fn is_upright(&self) -> bool {
        let [_, _, columns, rows] = self.placement;
        rows > columns
    }
}
