//! The words that an option can be set to.

use crate::Value;

/// One of a few words.
pub trait Choice: Copy + 'static {
    /// An option that is left out has the first.
    const ALL: &[Self];

    fn name(self) -> &'static str;

    /// What it means, where its name does not say.
    fn help(self) -> Option<&'static str>;

    /// Takes any letter case.
    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(name))
    }

    fn names() -> Vec<&'static str> {
        Self::ALL.iter().map(|choice| choice.name()).collect()
    }

    fn value(self) -> Value {
        Value::Text(self.name().to_owned())
    }
}

/// Makes each enum a [`Choice`]. The comment of a variant is its help.
macro_rules! choices {
    ($(
        $(#[$attribute:meta])*
        $type:ident { $($(#[doc = $help:literal])? $variant:ident = $name:literal,)* }
    )*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $type {
            $($(#[doc = $help])? $variant,)*
        }

        impl Default for $type {
            fn default() -> Self {
                Self::ALL[0]
            }
        }

        impl Choice for $type {
            const ALL: &[Self] = &[$(Self::$variant),*];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            fn help(self) -> Option<&'static str> {
                let lines: &[&'static str] = match self {
                    $(Self::$variant => &[$($help)?],)*
                };
                lines.first().map(|line| line.trim())
            }
        }
    )*};
}

choices! {
    /// Where each line of a text sits.
    Align {
        Left = "left",
        Center = "center",
        Right = "right",
        /// What follows the first tab of a line stands at the right edge
        Split = "split",
        /// What follows the nth tab of a line starts in column n
        Columns = "columns",
    }

    /// What happens to a text that is too long.
    Overflow {
        Clip = "clip",
        Wrap = "wrap",
        Scroll = "scroll",
        Ellipsis = "ellipsis",
    }

    /// What the place and size of a region are counted in.
    Unit {
        Cells = "cells",
        Dots = "dots",
    }

    /// How one character of a text is marked.
    Cursor {
        Off = "off",
        Underline = "underline",
        Block = "block",
        Blinking = "blinking",
    }

    /// What the backlight does while a page shows.
    Lighting {
        On = "on",
        Off = "off",
        Blink = "blink",
        Flash = "flash",
    }

    /// A kind of menu item.
    ItemKind {
        Menu = "menu",
        Action = "action",
        Info = "info",
        Toggle = "toggle",
        Choice = "choice",
        Number = "number",
        Text = "text",
        Ip = "ip",
    }

    /// A font for dot modules: the fixed ones and then the others, each from the lowest.
    FontName {
        Fixed6x8 = "6x8",
        Fixed6x10 = "6x10",
        Fixed6x12 = "6x12",
        Fixed8x16 = "8x16",
        Fixed10x20 = "10x20",
        Fixed16x32 = "16x32",
        Fixed20x40 = "20x40",
        Fixed32x64 = "32x64",
        Fixed40x80 = "40x80",
        Sans12 = "sans-12",
        Sans12Bold = "sans-12-bold",
        Sans16 = "sans-16",
        Sans16Bold = "sans-16-bold",
        Sans21 = "sans-21",
        Sans21Bold = "sans-21-bold",
        Sans32 = "sans-32",
        Sans32Bold = "sans-32-bold",
    }
}
