//! What the daemon and its clients agree on: the values, the options with their choices, the names
//! of the fonts, and the limits.
//!
//! `client-lib` has types of its own, which must never change. Its tests compare them with these.

mod choices;
pub mod limits;
mod options;
mod value;

pub use choices::{Align, Choice, Cursor, FontName, ItemKind, Lighting, Overflow, Unit};
pub use options::{
    BIG_FONT, FIXED_FONT, ITEM_OPTIONS, MESSAGE_OPTIONS, PAGE_OPTIONS, REGION_OPTIONS,
    TEXT_OPTIONS, options_of_all_items,
};
pub use value::{Options, Quoted, Value};
