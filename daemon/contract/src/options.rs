//! The names of the options of each thing that has any.

use crate::{Choice, ItemKind};

/// Beside each [`FontName`](crate::FontName), the option `font` takes these two.
pub const BIG_FONT: &str = "big";
pub const FIXED_FONT: &str = "fixed";

pub const REGION_OPTIONS: [&str; 14] = [
    "align",
    "overflow",
    "layer",
    "ttl-ms",
    "bound",
    "page",
    "blink",
    "invert",
    "font",
    "unit",
    "scroll-ms",
    "frame",
    "stretch",
    "whole-figures",
];

/// Those that last as long as one text does.
pub const TEXT_OPTIONS: [&str; 7] =
    ["align", "overflow", "scroll-ms", "blink", "ttl-ms", "cursor", "cursor-at"];

pub const PAGE_OPTIONS: [&str; 5] = ["priority", "dwell-ms", "bound", "backlight", "alarm"];

pub const MESSAGE_OPTIONS: [&str; 8] =
    ["priority", "blink", "tag", "final", "alarm", "progress", "modal", "bound"];

/// Those that every kind of menu item has.
pub const ITEM_OPTIONS: [&str; 8] =
    ["label", "hidden", "bound", "after", "on-back", "busy", "unknown", "locked"];

impl ItemKind {
    /// The options that it has beside [`ITEM_OPTIONS`].
    pub fn options(self) -> &'static [&'static str] {
        match self {
            Self::Menu => &["start"],
            Self::Action => &["confirm", "confirm-text"],
            Self::Info => &["value"],
            Self::Toggle => &["value", "keep"],
            Self::Choice => &["value", "keep", "choices"],
            Self::Number => &["value", "keep", "min", "max", "step", "suffix", "snap"],
            Self::Text => &["value", "keep", "alphabet", "min-length", "max-length", "secret"],
            Self::Ip => &["value", "keep", "v6"],
        }
    }
}

/// The options of all kinds of menu item together, each once.
pub fn options_of_all_items() -> Vec<&'static str> {
    let mut options = ITEM_OPTIONS.to_vec();
    for option in ItemKind::ALL.iter().flat_map(|kind| kind.options()) {
        if !options.contains(option) {
            options.push(option);
        }
    }
    options
}
