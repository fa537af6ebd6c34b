//! Draws the dots of an LCD so that they look like one, for `--simulate` and for `lcdctl`.

mod terminal;

pub use terminal::{Terminal, framed, framed_to};

const CELL_WIDTH: usize = 5;
const CELL_HEIGHT: usize = 8;

type Colour = [u8; 3];

/// A panel as someone in front of it sees it.
#[derive(Clone, Copy)]
pub struct Preview<'a> {
    pub width: usize,
    pub height: usize,
    pub is_driven: &'a dyn Fn(usize, usize) -> bool,
    /// Whether the dots come in cells of 5x8, with gaps between them.
    pub has_cells: bool,
    /// Whether a driven dot is light.
    pub negative: bool,
    /// The backlight, from 0 to 100.
    pub light: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spot {
    /// Glass with no dot in it.
    Gap,
    Idle,
    Driven,
}

impl Preview<'_> {
    /// The size in dots, with the gaps between cells and a margin of one dot.
    fn face_size(&self) -> (usize, usize) {
        let gaps = |size: usize, cell: usize| {
            if self.has_cells { (size / cell).saturating_sub(1) } else { 0 }
        };
        (
            self.width + gaps(self.width, CELL_WIDTH) + 2,
            self.height + gaps(self.height, CELL_HEIGHT) + 2,
        )
    }

    fn spot(&self, x: usize, y: usize) -> Spot {
        let dot = |at: usize, cell: usize, size: usize| {
            let at = at.checked_sub(1)?;
            let dot = if self.has_cells {
                (at % (cell + 1) < cell).then_some(at - at / (cell + 1))?
            } else {
                at
            };
            (dot < size).then_some(dot)
        };

        match dot(x, CELL_WIDTH, self.width).zip(dot(y, CELL_HEIGHT, self.height)) {
            Some((x, y)) if (self.is_driven)(x, y) => Spot::Driven,
            Some(_) => Spot::Idle,
            None => Spot::Gap,
        }
    }

    fn colour(&self, spot: Spot) -> Colour {
        let lit: Colour = match (self.negative, spot) {
            (false, Spot::Gap) => [168, 208, 60],
            (false, Spot::Idle) => [156, 196, 54],
            (false, Spot::Driven) => [24, 40, 16],
            (true, Spot::Gap) => [10, 12, 22],
            (true, Spot::Idle) => [18, 22, 36],
            (true, Spot::Driven) => [226, 236, 255],
        };

        // Daylight keeps an unlit panel readable.
        let percent = 45 + 55 * u32::from(self.light.min(100)) / 100;
        lit.map(|channel| (u32::from(channel) * percent / 100) as u8)
    }

    /// Width, height and RGB bytes, with `scale` pixels to a dot.
    pub fn pixels(&self, scale: usize) -> (usize, usize, Vec<u8>) {
        const BEZEL: Colour = [32, 32, 34];
        let scale = scale.max(1);
        let bezel = 3 * scale;
        let margin = 5 * scale;
        let (width, height) = self.face_size();
        let width = width * scale + 2 * margin;
        let height = height * scale + 2 * margin;

        let pixel = |x: usize, y: usize| {
            let between_dots = scale > 3 && (x.is_multiple_of(scale) || y.is_multiple_of(scale));
            match (x.checked_sub(margin), y.checked_sub(margin)) {
                _ if x.min(y) < bezel || (width - x).min(height - y) <= bezel => BEZEL,
                (Some(x), Some(y)) if !between_dots => self.colour(self.spot(x / scale, y / scale)),
                _ => self.colour(Spot::Gap),
            }
        };
        (width, height, (0..width * height).flat_map(|at| pixel(at % width, at / width)).collect())
    }

    /// Two dots to a character, with no colour.
    pub fn plain(&self) -> Vec<String> {
        let dot = |x, y| usize::from(y < self.height && (self.is_driven)(x, y));
        let line = |y| {
            (0..self.width).map(|x| [' ', '▀', '▄', '█'][dot(x, y) | dot(x, y + 1) << 1]).collect()
        };
        (0..self.height).step_by(2).map(line).collect()
    }
}
