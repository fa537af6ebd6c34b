//! Makes dots from image files and from text.

mod convert;
mod decode;
mod ink;
mod limits;
mod qr;
mod truncation;
mod xbm;

pub use convert::{Method, convert};
pub use decode::decode;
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
