use std::collections::HashMap;
use std::time::Duration;

use zbus::Variant;

use crate::nul::without_nul;

/// Where a region is, in cells unless its [`Unit`] says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Area {
    /// The left edge, from 0.
    pub column: u32,
    /// The top edge, from 0.
    pub row: u32,
    /// The width.
    pub columns: u32,
    /// The height.
    pub rows: u32,
}

impl Area {
    /// The area with this top left corner and size.
    pub const fn new(column: u32, row: u32, columns: u32, rows: u32) -> Self {
        Self { column, row, columns, rows }
    }
}

/// Where each line of text sits in its region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// At the left edge.
    #[default]
    Left,
    /// In the middle.
    Center,
    /// At the right edge.
    Right,
}

/// What happens to text that is too long for its region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overflow {
    /// It is cut off.
    #[default]
    Clip,
    /// It breaks at spaces onto the next row.
    Wrap,
    /// It moves through the region, round and round.
    Scroll,
    /// It is cut off, and ends in `…`.
    Ellipsis,
}

/// What an [`Area`] is measured in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Characters of the display's font.
    #[default]
    Cells,
    /// Dots, on a dot module.
    Dots,
}

/// Whole milliseconds, rounded up so that a short time does not turn into "never".
pub(crate) fn milliseconds(duration: Duration) -> u32 {
    duration.as_nanos().div_ceil(1_000_000).try_into().unwrap_or(u32::MAX)
}

macro_rules! options {
    ($(#[$doc:meta])* $name:ident { $($(#[$method_doc:meta])* $method:ident($value:ident: $type:ty) $key:literal = $convert:expr;)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        pub struct $name(pub(crate) HashMap<&'static str, Variant<'static>>);

        impl $name {
            /// The defaults.
            pub fn new() -> Self {
                Self::default()
            }

            $(
                $(#[$method_doc])*
                #[must_use]
                pub fn $method(mut self, $value: $type) -> Self {
                    self.0.insert($key, $convert.into());
                    self
                }
            )*
        }
    };
}

options! {
    /// How a region behaves.
    RegionOptions {
        /// Where each line sits.
        align(align: Align) "align" = match align {
            Align::Left => "left",
            Align::Center => "center",
            Align::Right => "right",
        };
        /// What happens to text that is too long.
        overflow(overflow: Overflow) "overflow" = match overflow {
            Overflow::Clip => "clip",
            Overflow::Wrap => "wrap",
            Overflow::Scroll => "scroll",
            Overflow::Ellipsis => "ellipsis",
        };
        /// The higher layer covers the lower. Among equals, the region written last is on top.
        layer(layer: i64) "layer" = layer;
        /// Content that is not written again in this time disappears.
        ttl(ttl: Duration) "ttl-ms" = milliseconds(ttl);
        /// Removes the region when this connection ends.
        bound(bound: bool) "bound" = bound;
        /// The page that it is on, or `*` for every page.
        page(page: &str) "page" = without_nul(page);
        /// Blinks once a second.
        blink(blink: bool) "blink" = blink;
        /// Swaps driven and idle dots, on a dot module.
        invert(invert: bool) "invert" = invert;
        /// One of [`Status::fonts`](crate::Status::fonts).
        font(font: &str) "font" = without_nul(font);
        /// What the area is measured in.
        unit(unit: Unit) "unit" = match unit {
            Unit::Cells => "cells",
            Unit::Dots => "dots",
        };
    }
}

options! {
    /// How a page takes its turn.
    PageOptions {
        /// Only the pages with content and the highest priority take turns.
        priority(priority: i64) "priority" = priority;
        /// How long each turn lasts.
        dwell(dwell: Duration) "dwell-ms" = milliseconds(dwell);
        /// Removes the page when this connection ends.
        bound(bound: bool) "bound" = bound;
    }
}

options! {
    /// How a message shows.
    MessageOptions {
        /// A higher priority goes first, and equals queue.
        priority(priority: i64) "priority" = priority;
        /// Blinks once a second.
        blink(blink: bool) "blink" = blink;
    }
}
