//! Tests that the frozen types here still have all that the daemon takes, and nothing else.

use std::collections::{BTreeSet, HashMap};

use lcdbus_contract::{self as contract, Choice, ItemKind};
use zbus::Variant;

use crate::{
    Align, Cursor, Lighting, MessageOptions, Overflow, PageOptions, RegionOptions, TextOptions,
    Unit, menu,
};

fn set(names: &[&'static str]) -> BTreeSet<&'static str> {
    names.iter().copied().collect()
}

/// The word that the only option is set to.
fn word(options: HashMap<&str, Variant>) -> String {
    options.into_values().map(|value| String::try_from(value).unwrap()).collect()
}

#[test]
fn each_option_has_a_setter() {
    assert_eq!(set(RegionOptions::KEYS), set(&contract::REGION_OPTIONS));
    assert_eq!(set(TextOptions::KEYS), set(&contract::TEXT_OPTIONS));
    let of_define_page = [&contract::PAGE_OPTIONS[..], &["exclusive"]].concat();
    assert_eq!(set(PageOptions::KEYS), set(&of_define_page));
    let of_show_message = [&contract::MESSAGE_OPTIONS[..], &["exclusive"]].concat();
    assert_eq!(set(MessageOptions::KEYS), set(&of_show_message));
}

#[test]
fn each_kind_of_item_has_a_type_with_its_options() {
    assert_eq!(menu::KINDS.len(), ItemKind::ALL.len());
    for ((name, keys), kind) in menu::KINDS.iter().zip(ItemKind::ALL) {
        let mut expected = [&contract::ITEM_OPTIONS, kind.options(), &["exclusive"]].concat();
        expected.extend(expected.contains(&"keep").then_some("store"));
        assert_eq!((*name, set(keys)), (kind.name(), set(&expected)));
    }
}

#[test]
fn each_choice_has_a_variant() {
    let aligns = [Align::Left, Align::Center, Align::Right, Align::Split, Align::Columns];
    let words = aligns.map(|align| word(RegionOptions::new().align(align).0));
    assert_eq!(words, *contract::Align::names());

    let overflows = [Overflow::Clip, Overflow::Wrap, Overflow::Scroll, Overflow::Ellipsis];
    let words = overflows.map(|overflow| word(RegionOptions::new().overflow(overflow).0));
    assert_eq!(words, *contract::Overflow::names());

    let words = [Unit::Cells, Unit::Dots].map(|unit| word(RegionOptions::new().unit(unit).0));
    assert_eq!(words, *contract::Unit::names());

    let cursors = [Cursor::Off, Cursor::Underline, Cursor::Block, Cursor::Blinking];
    let words = cursors.map(|cursor| word(TextOptions::new().cursor(cursor).0));
    assert_eq!(words, *contract::Cursor::names());

    let lightings = [Lighting::On, Lighting::Off, Lighting::Blink, Lighting::Flash];
    let words = lightings.map(|lighting| word(PageOptions::new().backlight(lighting).0));
    assert_eq!(words, *contract::Lighting::names());
}
