//! What a region can hold, checked on the way in.

use std::collections::BTreeSet;

use lcdbus_contract::limits::MAX_GRAPH_VALUES;
use lcdbus_frame::{
    BLANK_SHAPE, Bitmap, CELL_HEIGHT, CELL_SLOTS, CELL_WIDTH, SOLID_SHAPE, shape_at,
};

use super::style::Style;
use super::text::Text;
use crate::base::error::{ErrorKind, Result};
use crate::geometry::{Geometry, Kind};

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Text(Text),
    Image(Bitmap),
    /// From 0 to 1.
    Bar(f64),
    /// From 0 to 1, oldest first.
    Graph(Vec<f64>),
}

fn fraction(value: f64) -> Result<f64> {
    if value.is_nan() {
        return Err(ErrorKind::InvalidArgs.because("a value is NaN; give a number from 0 to 1"));
    }
    Ok(value.clamp(0.0, 1.0))
}

/// Each of these gives `None` for content that empties a region.
impl Content {
    pub fn text(text: &str) -> Result<Option<Self>> {
        Ok(Some(Text::new(text)?).filter(|text| !text.is_empty()).map(Self::Text))
    }

    pub fn bar(value: f64) -> Result<Option<Self>> {
        Ok(Some(Self::Bar(fraction(value)?)))
    }

    pub fn graph(values: &[f64]) -> Result<Option<Self>> {
        if values.len() > MAX_GRAPH_VALUES {
            return Err(ErrorKind::LimitsExceeded.because(format!(
                "the graph has {} values; the limit is {MAX_GRAPH_VALUES}",
                values.len()
            )));
        }
        let values: Vec<f64> =
            values.iter().map(|&value| fraction(value)).collect::<Result<_>>()?;
        Ok((!values.is_empty()).then_some(Self::Graph(values)))
    }

    pub fn image(
        width: u32,
        height: u32,
        bits: &[u8],
        style: &Style,
        geometry: Geometry,
    ) -> Result<Option<Self>> {
        let width = width as usize;
        let height = height as usize;
        let room = style.area;

        if width > room.width || height > room.height {
            return Err(ErrorKind::InvalidArgs.because(format!(
                "the image is {width}x{height} dots; the region takes at most {}x{}",
                room.width, room.height
            )));
        }

        let image = Bitmap::from_bytes(width, height, bits).ok_or_else(|| {
            let needed = width.div_ceil(8) * height;
            ErrorKind::InvalidArgs.because(format!("{} bytes came; {width}x{height} dots with rows padded to whole bytes need {needed}", bits.len()))
        })?;

        if let Kind::Cells(rom) = geometry.kind {
            let corners = (0..height)
                .step_by(CELL_HEIGHT)
                .flat_map(|y| (0..width).step_by(CELL_WIDTH).map(move |x| (x, y)));
            let in_rom = |shape: &_| {
                *shape == BLANK_SHAPE || (*shape == SOLID_SHAPE && rom.code('█').is_some())
            };
            let shapes = corners
                .map(|(x, y)| shape_at(&image, x, y))
                .filter(|shape| !in_rom(shape))
                .collect::<BTreeSet<_>>()
                .len();
            if shapes > CELL_SLOTS {
                return Err(ErrorKind::NotSupported.because(format!(
                    "the image has {shapes} different cells of 5x8 dots, and a character module holds {CELL_SLOTS}; use a smaller or simpler picture"
                )));
            }
        }
        Ok((width > 0 && height > 0).then_some(Self::Image(image)))
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Text(_) => "text",
            Self::Image(_) => "image",
            Self::Bar(_) => "bar",
            Self::Graph(_) => "graph",
        }
    }
}
