use std::convert::Infallible;

use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::prelude::{DrawTarget, OriginDimensions, Pixel, Size};

use crate::image::Image;

/// An [`Image`] that embedded-graphics can draw on. `BinaryColor::On` is a driven dot.
///
/// ```
/// use embedded_graphics::pixelcolor::BinaryColor;
/// use embedded_graphics::prelude::*;
/// use embedded_graphics::primitives::{Line, PrimitiveStyle};
///
/// let mut canvas = lcdbus::Canvas::new(8, 2);
/// let style = PrimitiveStyle::with_stroke(BinaryColor::On, 1);
/// let Ok(()) = Line::new(Point::new(-3, 1), Point::new(3, 1)).into_styled(style).draw(&mut canvas);
/// assert_eq!(canvas.image().bits(), [0x00, 0xf0]);
/// ```
///
/// Pass [`Canvas::image`] to [`Display::set_image`](crate::Display::set_image) to show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Canvas(Image);

impl Canvas {
    /// A blank canvas of this many dots.
    pub fn new(width: u16, height: u16) -> Self {
        Self(Image::new(width, height))
    }

    /// What has been drawn.
    pub fn image(&self) -> &Image {
        &self.0
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(self.0.width(), self.0.height())
    }
}

impl DrawTarget for Canvas {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, colour) in pixels {
            if let Ok((x, y)) = point.try_into() {
                self.0.set(x, y, colour.is_on());
            }
        }
        Ok(())
    }
}
