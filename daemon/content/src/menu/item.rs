//! One item, made from its options.

use lcdbus_contract::ITEM_OPTIONS;
use lcdbus_contract::limits::MAX_LABEL_BYTES;

use super::kind::{Kind, kind_named, line_option};
use super::path;
use crate::base::options::{self, Reader};
use crate::base::{ErrorKind, Options, Result, User, Value};

/// Where the menu goes when it is done with an item.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Route {
    #[default]
    Usual,
    Up,
    Close,
    To(String),
}

impl Route {
    fn read(options: &Reader, key: &str) -> Result<Self> {
        match options.text(key)?.unwrap_or_default() {
            "" => Ok(Self::Usual),
            "up" => Ok(Self::Up),
            "close" => Ok(Self::Close),
            other => {
                let path = other.strip_prefix('/').filter(|path| path::check(path).is_ok());
                path.map(|path| Self::To(path.to_owned())).ok_or_else(|| {
                    let accepted = "up, close, or / and the path of an item";
                    options::wrong(key, &Value::Text(other.to_owned()), accepted)
                })
            }
        }
    }

    fn value(&self) -> Value {
        Value::Text(match self {
            Self::Usual => String::new(),
            Self::Up => "up".to_owned(),
            Self::Close => "close".to_owned(),
            Self::To(path) => format!("/{path}"),
        })
    }
}

/// What a ready-made item sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Backlight,
    Contrast,
}

#[derive(Clone)]
pub struct Item {
    pub path: String,
    pub label: String,
    pub kind: Kind,
    pub(super) hidden: bool,
    /// It is at work, and cannot be activated or edited.
    pub(super) busy: bool,
    /// Its value is not the real one.
    pub(super) unknown: bool,
    /// It asks for the PIN first, and so does all that is below it.
    pub(super) locked: bool,
    /// A value that is committed at the panel outlasts a reboot.
    pub(crate) keep: bool,
    pub(super) after: Route,
    pub(super) on_back: Route,
    /// `None` for a shared item of the configuration.
    pub owner: Option<User>,
    /// The connection that a bound item ends with.
    pub connection: Option<String>,
    /// For an item of the configuration, the options that it has there.
    pub configured: Option<Options>,
    pub level: Option<Level>,
}

/// Finds what the daemon would refuse in the first definition of an item, whoever sends it.
/// Returns the value that it would start with.
pub fn check_item(path: &str, kind: &str, options: &Options) -> Result<Option<Value>> {
    path::check(path)?;
    let item = Item::new(path, kind, options, None)?;
    Ok(item.known_value())
}

impl Item {
    /// An item that belongs to nobody yet, with what `given` leaves out taken from `earlier`.
    pub(super) fn new(
        path: &str,
        kind: &str,
        given: &Options,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let name = match earlier {
            Some(earlier) if kind.is_empty() => earlier.kind.without_value(),
            _ => kind_named(kind)?,
        };
        let earlier_kind =
            earlier.map(|item| &item.kind).filter(|kind| kind.without_value() == name);

        let mut merged = earlier.map(Self::common_options).unwrap_or_default();
        merged.extend(earlier_kind.and(earlier).map(Self::kind_options).unwrap_or_default());
        // Nobody writes a question and does not want it asked.
        if given.get("confirm-text").and_then(Value::as_text).is_some_and(|text| !text.is_empty()) {
            merged.insert("confirm".to_owned(), Value::Flag(true));
        }
        if given.contains_key("value") {
            merged.remove("unknown");
        }
        merged.extend(given.clone());
        let options = Reader::new(&merged, &[&ITEM_OPTIONS[..], name.options()].concat())?;

        let mut kind = Kind::new(name, &options)?;
        let kept = earlier_kind.filter(|earlier| kind.is_secret() || !earlier.is_secret());
        match (given.get("value"), kept.and_then(Kind::value)) {
            (Some(value), _) => kind.set(value)?,
            (None, Some(value)) => kind.set_nearest(&value),
            (None, None) => {}
        }

        options.flag("bound")?;
        let keep = options.flag("keep")?;
        if keep && kind.is_secret() {
            return Err(ErrorKind::InvalidArgs
                .of_option("keep", "would write a secret to a file; store it with a command"));
        }

        Ok(Self {
            path: path.to_owned(),
            label: match options.value("label") {
                Some(_) => line_option(&options, "label", MAX_LABEL_BYTES)?,
                None => path::name(path).to_owned(),
            },
            kind,
            hidden: options.flag("hidden")?,
            busy: options.flag("busy")?,
            unknown: options.flag("unknown")?,
            locked: options.flag("locked")?,
            keep,
            after: Route::read(&options, "after")?,
            on_back: Route::read(&options, "on-back")?,
            owner: None,
            connection: None,
            configured: None,
            level: None,
        })
    }

    fn common_options(&self) -> Options {
        options::collect([
            ("label", Value::Text(self.label.clone())),
            ("hidden", Value::Flag(self.hidden)),
            ("busy", Value::Flag(self.busy)),
            ("unknown", Value::Flag(self.unknown)),
            ("locked", Value::Flag(self.locked)),
            ("bound", Value::Flag(self.connection.is_some())),
            ("after", self.after.value()),
            ("on-back", self.on_back.value()),
        ])
    }

    /// Those that its kind has, but for the value.
    fn kind_options(&self) -> Options {
        let mut options = self.kind.settings();
        if self.kind.without_value().options().contains(&"keep") {
            options.insert("keep".to_owned(), Value::Flag(self.keep));
        }
        options
    }

    /// Options that give this item again, but for a secret value that is not `reader`'s own.
    pub fn options(&self, reader: Option<User>) -> Options {
        let mut options = self.common_options();
        options.extend(self.kind_options());
        let may_read = !self.kind.is_secret() || (reader.is_some() && reader == self.owner);
        if may_read && let Some(value) = self.kind.value() {
            options.insert("value".to_owned(), value);
        }
        options
    }

    pub(super) fn known_value(&self) -> Option<Value> {
        if self.unknown { None } else { self.kind.value() }
    }

    pub(super) fn is_menu(&self) -> bool {
        matches!(self.kind, Kind::Menu { .. })
    }

    /// Whether one press does all of its work, with nothing to look at.
    pub(super) fn acts_at_once(&self) -> bool {
        match self.kind {
            Kind::Action { confirm, .. } => !confirm,
            // Nobody could tell which way an unknown one flips, so that gets its editor.
            Kind::Toggle(_) => !self.unknown,
            _ => false,
        }
    }

    /// From now on a saved state has its value, even if that is the configuration's again.
    pub(super) fn forget_configured_value(&mut self) {
        self.configured.iter_mut().for_each(|options| drop(options.remove("value")));
    }
}
