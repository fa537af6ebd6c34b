//! Makes dots from image files and from text.

mod animation;
mod convert;
mod decode;
mod ground;
mod ink;
mod limits;
mod qr;
mod tones;
mod truncation;
mod xbm;

pub use animation::{Animation, is_animated};
pub use convert::{Method, Options, Recipe};
pub use decode::{decode, is_one_bit_format, shrunk_to};
pub use limits::MAX_FILE_BYTES;
pub use qr::qr;
pub use truncation::is_truncated;

/// The region that a picture is for.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub width: u16,
    pub height: u16,
    /// It is on a character module.
    pub has_cells: bool,
    /// The glass is negative or the region inverted, but not both.
    pub driven_is_light: bool,
}
