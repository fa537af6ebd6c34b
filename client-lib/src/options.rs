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
    /// What follows the first tab of a line stands at the right edge, and the rest at the left.
    Split,
    /// What follows the nth tab of a line starts in column n, and has room up to the next part.
    Columns,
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

/// How the character at a text's cursor is marked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cursor {
    /// Not at all.
    #[default]
    Off,
    /// By a line under it.
    Underline,
    /// By swapping its driven and idle dots.
    Block,
    /// By a block that is there for half of each second.
    Blinking,
}

/// What the backlight does while a page shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lighting {
    /// What it would anyway.
    #[default]
    On,
    /// It is out.
    Off,
    /// It is out for a quarter of a second in every two.
    Blink,
    /// It is out for an eighth of each second.
    Flash,
}

impl Align {
    fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Center => "center",
            Self::Right => "right",
            Self::Split => "split",
            Self::Columns => "columns",
        }
    }
}

impl Overflow {
    fn name(self) -> &'static str {
        match self {
            Self::Clip => "clip",
            Self::Wrap => "wrap",
            Self::Scroll => "scroll",
            Self::Ellipsis => "ellipsis",
        }
    }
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
            #[cfg(test)]
            pub(crate) const KEYS: &[&str] = &[$($key),*];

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
        align(align: Align) "align" = align.name();
        /// What happens to text that is too long.
        overflow(overflow: Overflow) "overflow" = overflow.name();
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
        /// The time of one step of scrolling: 300 ms by default, and at least 50.
        scroll(step: Duration) "scroll-ms" = milliseconds(step);
        /// A bar or graph shows its whole extent: an outline on dots, a track on cells.
        frame(frame: bool) "frame" = frame;
        /// A graph spreads its values over the whole width, as columns.
        stretch(stretch: bool) "stretch" = stretch;
        /// A text that waits to scroll ends in `…` before a figure that the edge would cut.
        whole_figures(whole_figures: bool) "whole-figures" = whole_figures;
    }
}

options! {
    /// Options that last as long as one text does. What is not set is left to the region.
    TextOptions {
        /// Where each line sits.
        align(align: Align) "align" = align.name();
        /// What happens if the text is too long.
        overflow(overflow: Overflow) "overflow" = overflow.name();
        /// The time of one step of scrolling: at least 50 ms.
        scroll(step: Duration) "scroll-ms" = milliseconds(step);
        /// Blinks once a second.
        blink(blink: bool) "blink" = blink;
        /// The text disappears after this long. Zero is never.
        ttl(ttl: Duration) "ttl-ms" = milliseconds(ttl);
        /// How one character is marked.
        cursor(cursor: Cursor) "cursor" = match cursor {
            Cursor::Off => "off",
            Cursor::Underline => "underline",
            Cursor::Block => "block",
            Cursor::Blinking => "blinking",
        };
        /// The grapheme that the cursor is on, from 0. It may be just past the last one.
        cursor_at(grapheme: u32) "cursor-at" = grapheme;
    }
}

options! {
    /// How a page takes its turn.
    PageOptions {
        /// Only the pages with content and the highest priority take turns.
        priority(priority: i64) "priority" = priority;
        /// How long each turn lasts.
        dwell(dwell: Duration) "dwell-ms" = milliseconds(dwell);
        /// What the backlight does while it shows.
        backlight(lighting: Lighting) "backlight" = match lighting {
            Lighting::On => "on",
            Lighting::Off => "off",
            Lighting::Blink => "blink",
            Lighting::Flash => "flash",
        };
        /// Removes the page when this connection ends.
        bound(bound: bool) "bound" = bound;
        /// Keeps the display lit while it shows, through idle time and night, and lets a key
        /// dismiss it until it has been empty. True by default if the backlight blinks or flashes.
        alarm(alarm: bool) "alarm" = alarm;
        /// Makes the call fail if a page of that name exists and is not bound to this connection.
        exclusive(exclusive: bool) "exclusive" = exclusive;
    }
}

options! {
    /// How a message shows.
    MessageOptions {
        /// A higher priority goes first, and equals queue.
        priority(priority: i64) "priority" = priority;
        /// Blinks once a second.
        blink(blink: bool) "blink" = blink;
        /// Replaces this user's message with the same tag, in its place and with a fresh time.
        tag(tag: &str) "tag" = without_nul(tag);
        /// Stays on the display in place of `goodbye`, if the daemon stops while it shows.
        r#final(is_final: bool) "final" = is_final;
        /// Keeps the display lit while it shows, through idle time and night.
        alarm(alarm: bool) "alarm" = alarm;
        /// Draws a bar under the text, from 0 to 1. To move it, show it again with the same tag.
        progress(fraction: f64) "progress" = fraction;
        /// No key dismisses it or does anything else. It needs a time, or must be bound.
        modal(modal: bool) "modal" = modal;
        /// Ends it when this connection ends.
        bound(bound: bool) "bound" = bound;
        /// Leaves a message that has the same tag as it is, and gives its id.
        exclusive(exclusive: bool) "exclusive" = exclusive;
    }
}
