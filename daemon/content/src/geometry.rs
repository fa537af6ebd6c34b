//! What a display can show: its size, and whether it is made of cells or of dots.

use std::time::Duration;

use lcdbus_frame::{Bitmap, CELL_HEIGHT, CELL_WIDTH, Rect};

use crate::font::{Font, Rom};

/// How the picture is turned on the glass, in clockwise quarters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
}

impl Rotation {
    /// The width and height after turning.
    pub fn size<T>(self, (width, height): (T, T)) -> (T, T) {
        match self {
            Self::None | Self::Half => (width, height),
            Self::Quarter | Self::ThreeQuarters => (height, width),
        }
    }

    pub fn turn(self, picture: Bitmap) -> Bitmap {
        match self {
            Self::None => picture,
            Self::Quarter => picture.turned_clockwise(),
            Self::Half => picture.upside_down(),
            Self::ThreeQuarters => picture.turned_clockwise().upside_down(),
        }
    }

    pub fn inverse(self) -> Self {
        match self {
            Self::None | Self::Half => self,
            Self::Quarter => Self::ThreeQuarters,
            Self::ThreeQuarters => Self::Quarter,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Cells(Rom),
    Dots {
        font: Font,
        /// Whether the ST7920's own characters may be used.
        text_layer: bool,
        rotation: Rotation,
        /// What the wiring can carry.
        bytes_per_second: u32,
        /// How often the picture moves by a dot, so that an OLED wears evenly.
        shift_every: Option<Duration>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// In dots, on a character module too.
    pub width: usize,
    pub height: usize,
    pub kind: Kind,
}

impl Geometry {
    pub fn has_dots(self) -> bool {
        matches!(self.kind, Kind::Dots { .. })
    }

    /// The font of a dot module.
    pub fn font(self) -> Option<Font> {
        if let Kind::Dots { font, .. } = self.kind { Some(font) } else { None }
    }

    pub fn rotation(self) -> Rotation {
        match self.kind {
            Kind::Cells(_) => Rotation::None,
            Kind::Dots { rotation, .. } => rotation,
        }
    }

    /// The most time that it takes to send an area of this size, wherever it is.
    pub(crate) fn time_to_send(self, width: usize, height: usize) -> Duration {
        /// The addresses and control bytes that go with each run of dots.
        const OVERHEAD_BYTES: usize = 16;
        let Kind::Dots { rotation, bytes_per_second, .. } = self.kind else {
            return Duration::ZERO;
        };

        let (width, height) = rotation.size((width, height));
        let pages = height.div_ceil(8) + 1;
        Duration::from_secs((pages * (width + OVERHEAD_BYTES)) as u64) / bytes_per_second
    }

    /// The ROM of a character module.
    pub fn rom(self) -> Option<Rom> {
        if let Kind::Cells(rom) = self.kind { Some(rom) } else { None }
    }

    pub fn cell_size(self) -> (usize, usize) {
        match self.kind {
            Kind::Cells(_) => (CELL_WIDTH, CELL_HEIGHT),
            Kind::Dots { font, .. } => (font.width(), font.height()),
        }
    }

    pub fn columns(self) -> usize {
        self.width / self.cell_size().0
    }

    pub fn rows(self) -> usize {
        self.height / self.cell_size().1
    }

    pub fn bounds(self) -> Rect {
        Rect { x: 0, y: 0, width: self.width, height: self.height }
    }

    /// The dots under `cells`. The last column and row take in any dots that are left over.
    pub fn dots_under(self, cells: Rect) -> Rect {
        let (cell_width, cell_height) = self.cell_size();
        let x = cells.x * cell_width;
        let y = cells.y * cell_height;

        Rect {
            x,
            y,
            width: if cells.x + cells.width == self.columns() {
                self.width - x
            } else {
                cells.width * cell_width
            },
            height: if cells.y + cells.height == self.rows() {
                self.height - y
            } else {
                cells.height * cell_height
            },
        }
    }

    /// The cells that the dots of `area` fall in, to the nearest cell.
    pub fn cells_under(self, area: Rect) -> Rect {
        let (cell_width, cell_height) = self.cell_size();
        let span = |start: usize, length: usize, cell: usize, dots: usize| {
            // Where many dots are left over, rounding up would put the last two lines in one cell.
            let rounding = (cell / 2).min(cell - 1 - dots % cell);
            let cells = dots / cell;
            let first = ((start + rounding) / cell).min(cells - 1);
            (first, ((start + length + rounding) / cell).clamp(first + 1, cells) - first)
        };
        let (x, width) = span(area.x, area.width, cell_width, self.width);
        let (y, height) = span(area.y, area.height, cell_height, self.height);
        Rect { x, y, width, height }
    }
}
