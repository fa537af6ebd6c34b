//! Conversions between D-Bus values and the scene's.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use lcdbus_content::base::{ErrorKind, Options, Quoted, Result, User, Value};
use lcdbus_content::menu::Item;
use lcdbus_content::scene::Scene;
use lcdbus_contract::Choice;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde::{Serialize, Serializer};
use zbus::{Signature, Type, Variant};

use crate::display::Display;

pub(super) type Dictionary<'a> = HashMap<&'a str, Variant<'a>>;
pub(super) type Description = BTreeMap<String, Variant<'static>>;
pub(super) type Listing = BTreeMap<String, Description>;

fn text(variant: &Variant) -> Option<String> {
    if let Some(Value::Text(text)) = value(variant) { Some(text) } else { None }
}

fn value(variant: &Variant) -> Option<Value> {
    Some(match variant {
        Variant::Bool(flag) => Value::Flag(*flag),
        Variant::Str(text) => Value::Text(text.to_string()),
        Variant::U8(integer) => Value::Integer((*integer).into()),
        Variant::I16(integer) => Value::Integer((*integer).into()),
        Variant::U16(integer) => Value::Integer((*integer).into()),
        Variant::I32(integer) => Value::Integer((*integer).into()),
        Variant::U32(integer) => Value::Integer((*integer).into()),
        Variant::I64(integer) => Value::Integer(*integer),
        Variant::U64(integer) => Value::Integer((*integer).try_into().ok()?),
        Variant::F64(real) => Value::Real(*real),
        Variant::Array(array) => Value::List(array.iter().map(text).collect::<Option<_>>()?),
        Variant::Variant(inner) => value(inner)?,
        _ => return None,
    })
}

pub(super) fn options(dictionary: &Dictionary) -> Result<Options> {
    let option = |(key, variant): (&&str, &Variant)| {
        let value = value(variant).ok_or_else(|| {
            ErrorKind::InvalidArgs.because(format!(
                "option {} has a value of type {} that cannot be used; give a string, a list of strings, a boolean or a number below 2^63",
                Quoted(key),
                variant.value_signature()
            ))
        })?;
        Ok(((*key).to_owned(), value))
    };
    dictionary.iter().map(option).collect()
}

pub(super) fn variant(value: Value) -> Variant<'static> {
    match value {
        Value::Flag(flag) => Variant::Bool(flag),
        Value::Integer(integer) => Variant::I64(integer),
        Value::Real(real) => Variant::F64(real),
        Value::Text(text) => text.into(),
        Value::List(list) => list.into(),
    }
}

/// The options of a region, page or item, with its owner and what else is known of it.
fn describe<const N: usize>(
    options: Options,
    owner: Option<User>,
    facts: [(&str, Variant<'static>); N],
) -> Description {
    let facts = facts.into_iter().chain(owner.map(|owner| ("owner", Variant::U32(owner))));
    let options = options.into_iter().map(|(key, value)| (key, variant(value)));
    options.chain(facts.map(|(key, value)| (key.to_owned(), value))).collect()
}

pub(super) fn regions(scene: &Scene) -> Listing {
    let regions = scene.regions.iter().map(|(name, region)| {
        let ([column, row, columns, rows], area) = (region.style.placement, region.style.area);
        let content = region.post.as_ref().map_or("empty", |post| post.content.kind());
        let facts = [
            ("column", Variant::U32(column)),
            ("row", Variant::U32(row)),
            ("columns", Variant::U32(columns)),
            ("rows", Variant::U32(rows)),
            ("width", Variant::U32(area.width as u32)),
            ("height", Variant::U32(area.height as u32)),
            ("content", content.into()),
        ];
        (name.clone(), describe(region.style.options(), region.owner, facts))
    });
    regions.collect()
}

pub(super) fn pages(scene: &Scene) -> Listing {
    let filled = scene.regions.filled_pages();
    let pages = (0..).zip(scene.pages.iter()).map(|(position, page)| {
        let facts = [
            ("position", Variant::U32(position)),
            ("filled", Variant::Bool(filled.contains(page.name.as_str()))),
            ("dismissed", Variant::Bool(page.is_dismissed)),
            ("current", Variant::Bool(page.name == scene.pages.current())),
        ];
        (page.name.clone(), describe(page.options(), page.owner, facts))
    });
    pages.collect()
}

fn describe_item(item: &Item, position: u32, reader: User) -> Description {
    let facts =
        [("kind", item.kind.without_value().name().into()), ("position", Variant::U32(position))];
    describe(item.options(Some(reader)), item.owner, facts)
}

pub(super) fn menu_item(scene: &Scene, path: &str, reader: User) -> Result<Description> {
    let item = scene.menu.tree.find(path)?;
    let position = scene.menu.tree.iter().take_while(|earlier| earlier.path != path).count();
    Ok(describe_item(item, position as u32, reader))
}

/// The listing of a menu, which can take megabytes. Its items are described one at a time, as the
/// reply is written.
pub(super) struct MenuListing {
    pub display: Arc<Display>,
    pub reader: User,
}

impl Type for MenuListing {
    const SIGNATURE: &'static Signature = Listing::SIGNATURE;
}

impl Serialize for MenuListing {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.display.read(|scene| {
            let mut items: Vec<_> = (0..).zip(scene.menu.tree.iter()).collect();
            items.sort_by_key(|(_, item)| &item.path);

            let described = |(position, item)| describe_item(item, position, self.reader);
            serializer.collect_map(items.into_iter().map(|entry| (&entry.1.path, described(entry))))
        })
    }
}

/// An `a{ss}` in the order that it was sent, which decides what is on top.
pub(super) struct Texts<'a>(pub Vec<(&'a str, &'a str)>);

impl Type for Texts<'_> {
    const SIGNATURE: &'static Signature = <BTreeMap<&str, &str>>::SIGNATURE;
}

impl<'de> Deserialize<'de> for Texts<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Texts(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Texts<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("texts by region")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
