//! Flags that take one of a few words, and the types that `client-lib` has for those words.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lcdbus_contract::{Align, Choice, Cursor, Lighting, Overflow, Unit};

/// The parser of a flag that takes a `T`.
pub fn one_of<T: Choice + Default + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let word = |choice: &T| match choice.help() {
        Some(help) => PossibleValue::new(choice.name()).help(help),
        None => PossibleValue::new(choice.name()),
    };
    PossibleValuesParser::new(T::ALL.iter().map(word))
        .map(|name| T::named(&name).unwrap_or_default())
}

pub fn align(align: Align) -> lcdbus::Align {
    match align {
        Align::Left => lcdbus::Align::Left,
        Align::Center => lcdbus::Align::Center,
        Align::Right => lcdbus::Align::Right,
        Align::Split => lcdbus::Align::Split,
        Align::Columns => lcdbus::Align::Columns,
    }
}

pub fn overflow(overflow: Overflow) -> lcdbus::Overflow {
    match overflow {
        Overflow::Clip => lcdbus::Overflow::Clip,
        Overflow::Wrap => lcdbus::Overflow::Wrap,
        Overflow::Scroll => lcdbus::Overflow::Scroll,
        Overflow::Ellipsis => lcdbus::Overflow::Ellipsis,
    }
}

pub fn unit(unit: Unit) -> lcdbus::Unit {
    match unit {
        Unit::Cells => lcdbus::Unit::Cells,
        Unit::Dots => lcdbus::Unit::Dots,
    }
}

pub fn cursor(cursor: Cursor) -> lcdbus::Cursor {
    match cursor {
        Cursor::Off => lcdbus::Cursor::Off,
        Cursor::Underline => lcdbus::Cursor::Underline,
        Cursor::Block => lcdbus::Cursor::Block,
        Cursor::Blinking => lcdbus::Cursor::Blinking,
    }
}

pub fn lighting(lighting: Lighting) -> lcdbus::Lighting {
    match lighting {
        Lighting::On => lcdbus::Lighting::On,
        Lighting::Off => lcdbus::Lighting::Off,
        Lighting::Blink => lcdbus::Lighting::Blink,
        Lighting::Flash => lcdbus::Lighting::Flash,
    }
}
