//! Makes the call that a change stands for.

use std::collections::HashMap;

use lcdbus::{Display, ErrorKind, Result};
use lcdbus_contract::{Options, Value};
use zbus::Variant;

use crate::engine::{Change, Definition, Shown};

fn variant(value: &Value) -> Variant<'static> {
    match value.clone() {
        Value::Flag(flag) => flag.into(),
        Value::Integer(integer) => integer.into(),
        Value::Real(real) => real.into(),
        Value::Text(text) => text.into(),
        Value::List(list) => list.into(),
    }
}

fn dictionary(options: &Options) -> HashMap<&str, Variant<'static>> {
    options.iter().map(|(key, value)| (key.as_str(), variant(value))).collect()
}

/// A restart of the daemon may have removed the thing already, and another user may have its name.
fn or_gone(removal: Result) -> Result {
    const GONE: [ErrorKind; 3] =
        [ErrorKind::UnknownPage, ErrorKind::UnknownRegion, ErrorKind::AccessDenied];
    match removal {
        Err(error) if GONE.contains(&error.kind()) => Ok(()),
        removal => removal,
    }
}

pub(super) async fn send(lcd: &Display, change: &Change) -> Result {
    match change {
        Change::DefinePage(name, options) => {
            Ok(lcd.proxy().define_page(name, &dictionary(options)).await?)
        }
        Change::DefineRegion(name, Definition { placement, options }) => {
            let [column, row, columns, rows] = *placement;
            let options = dictionary(options);
            Ok(lcd.proxy().define_region(name, column, row, columns, rows, &options).await?)
        }
        Change::RemovePage(name) => or_gone(lcd.remove_page(name).await),
        Change::RemoveRegion(name) => or_gone(lcd.remove_region(name).await),
        Change::SetTexts(texts) => {
            let texts = texts.iter().map(|(name, text)| (name.as_str(), text.as_str()));
            lcd.set_texts(&texts.collect::<Vec<_>>()).await
        }
        Change::Set(name, Shown::Text(text)) => lcd.set_text(name, text).await,
        Change::Set(name, Shown::Bar(fraction)) => lcd.set_bar(name, *fraction).await,
        Change::Set(name, Shown::Graph(fractions)) => lcd.set_graph(name, fractions).await,
        Change::Set(name, Shown::Image(image)) => lcd.set_image(name, image).await,
    }
}
