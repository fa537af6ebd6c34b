//! What the layout needs to know of a display. Sizes are in dots on a dot module, and otherwise in
//! cells.

use std::sync::Arc;
use std::time::Duration;

use lcdbus::{Area, Status};
use lcdbus_content::font::{Fallback, Font, Rom};
use lcdbus_content::geometry::{Geometry, Kind, Rotation};
use lcdbus_content::render::Ruler;
use lcdbus_content::scene::Lettering;
use lcdbus_frame::{CELL_HEIGHT, CELL_WIDTH};
use lcdctl_picture::MIN_ICON_DOTS;
use minijinja::Value;

use crate::file::Part;

/// What big digits take on a character module, unless they have twice that.
pub(super) const BIG_ROWS: u32 = 2;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    fn of(font: Font) -> Self {
        Self { width: font.width() as u32, height: font.height() as u32 }
    }
}

pub struct Screen {
    pub geometry: Geometry,
    pub(super) is_negative: bool,
    pub(super) size: Size,
    /// A cell of the display's own font.
    pub(super) cell: Size,
    ruler: Ruler,
}

/// As much of a display's geometry as decides where things go.
fn geometry_of(status: &Status) -> Geometry {
    if !status.has("dots") {
        let rom = Rom::NAMES.into_iter().find(|(name, _)| *name == status.rom);
        return Geometry {
            width: status.columns.max(1) as usize * CELL_WIDTH,
            height: status.rows.max(1) as usize * CELL_HEIGHT,
            kind: Kind::Cells(rom.map_or(Rom::A00, |(_, rom)| rom)),
        };
    }

    let kind = Kind::Dots {
        font: Font::named(&status.font).unwrap_or(Font::SMALLEST),
        text_layer: false,
        rotation: Rotation::None,
        bytes_per_second: u32::MAX,
        shift_every: None,
    };
    Geometry { width: status.width as usize, height: status.height as usize, kind }
}

impl Screen {
    /// `fallback` has the shapes that the built-in fonts lack.
    pub fn new(geometry: Geometry, is_negative: bool, fallback: Arc<dyn Fallback>) -> Self {
        let (size, cell) = match geometry.font() {
            Some(font) => ([geometry.width, geometry.height], Size::of(font)),
            None => ([geometry.columns(), geometry.rows()], Size { width: 1, height: 1 }),
        };
        let [width, height] = size.map(|length| length as u32);

        let ruler = Ruler::new(geometry, fallback);
        Self { geometry, is_negative, size: Size { width, height }, cell, ruler }
    }

    pub fn of(status: &Status, fallback: Arc<dyn Fallback>) -> Self {
        Self::new(geometry_of(status), status.has("negative"), fallback)
    }

    pub(super) fn has_dots(&self) -> bool {
        self.geometry.has_dots()
    }

    /// What a template knows as `screen`.
    pub(super) fn as_value(&self) -> Value {
        Value::from_pairs([
            ("columns", Value::from(self.size.width / self.cell.width)),
            ("rows", Value::from(self.size.height / self.cell.height)),
            ("dots", Value::from(self.has_dots())),
        ])
    }

    /// Whether an icon of this height is drawn from its outline, and is not a symbol.
    pub(super) fn draws_icon(&self, height: u32) -> bool {
        self.has_dots() && height >= MIN_ICON_DOTS
    }

    /// The heights that a line of big text can have, from the lowest.
    pub(super) fn big_heights(&self) -> Vec<u32> {
        match self.geometry.font() {
            Some(own) => own.large_sizes().iter().map(|font| font.height() as u32).collect(),
            None => vec![BIG_ROWS, 2 * BIG_ROWS],
        }
    }

    /// The dots of the unit that sizes are in.
    pub(super) fn unit(&self) -> Size {
        match self.has_dots() {
            true => Size { width: 1, height: 1 },
            false => Size { width: CELL_WIDTH as u32, height: CELL_HEIGHT as u32 },
        }
    }

    /// The room between two parts of a row.
    pub(super) fn gap(&self) -> u32 {
        self.cell.width.div_ceil(2)
    }

    fn can_draw(&self, lettering: Lettering, part: &Part) -> bool {
        match lettering {
            Lettering::Default | Lettering::Fixed => true,
            Lettering::Font(font) => {
                self.has_dots() && font.fits(self.geometry.width, self.geometry.height)
            }
            Lettering::Big => {
                self.has_dots()
                    || part.extent.rows.unwrap_or(BIG_ROWS).min(self.size.height) >= BIG_ROWS
            }
        }
    }

    /// The font that a part gets, and the cell that its size is counted in. A font that this display
    /// lacks is passed over.
    pub(super) fn font(&self, part: &Part) -> (Lettering, Size) {
        let mut usable =
            part.manner.fonts.iter().copied().filter(|&font| self.can_draw(font, part));
        let cell = usable.clone().find_map(|lettering| match lettering {
            Lettering::Font(font) => Some(Size::of(font)),
            _ => None,
        });

        let lettering = match (usable.next().unwrap_or_default(), self.geometry.font()) {
            (Lettering::Font(font), _) | (Lettering::Default, Some(font))
                if part.manner.is_title =>
            {
                Lettering::Font(font.bold())
            }
            (lettering, _) => lettering,
        };
        (lettering, cell.unwrap_or(self.cell))
    }

    /// The font that a region of this size can have in place of `lettering`.
    pub(super) fn font_within(&self, lettering: Lettering, area: Area) -> Lettering {
        let fits = |font: Font| font.fits(area.columns as usize, area.rows as usize);
        let wanted = match lettering {
            Lettering::Big if !self.has_dots() && area.rows < BIG_ROWS => {
                return Lettering::Default;
            }
            Lettering::Font(font) => font,
            _ => return lettering,
        };

        match self.geometry.font() {
            _ if fits(wanted) => lettering,
            Some(own) if !fits(own) && fits(Font::SMALLEST) => Lettering::Font(Font::SMALLEST),
            _ => Lettering::Default,
        }
    }

    pub(super) fn time_to_scroll(
        &self,
        text: &str,
        lettering: Lettering,
        area: Area,
        pace: Duration,
    ) -> Duration {
        let unit = self.unit();
        let size = ((area.columns * unit.width) as usize, (area.rows * unit.height) as usize);
        self.ruler.time_to_scroll(text, lettering, size, pace)
    }

    /// The room that `text` takes in a region of this `height`.
    pub(super) fn width_of(&self, text: &str, lettering: Lettering, height: u32) -> u32 {
        let unit = self.unit();
        self.ruler.width(text, lettering, (height * unit.height) as usize) as u32 / unit.width
    }
}
