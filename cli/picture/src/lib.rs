//! Makes dots from image files, from icons and from text.

mod animation;
mod convert;
mod decode;
mod formats;
mod ground;
mod icons;
mod ink;
mod limits;
mod qr;
mod shrink;
mod tones;

pub use animation::{Animation, is_animated};
pub use convert::{Method, Options, Recipe};
pub use decode::{decode, is_one_bit_format};
pub use formats::jpeg::is_truncated;
pub use icons::{Icon, MIN_ICON_DOTS};
pub use limits::MAX_FILE_BYTES;
pub use qr::{qr, qr_side};
pub use shrink::shrunk_to;

/// The region that a picture is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub width: u16,
    pub height: u16,
    /// It is on a character module.
    pub has_cells: bool,
    /// The glass is negative or the region inverted, but not both.
    pub driven_is_light: bool,
}
