use std::collections::HashMap;
use std::time::Duration;

use zbus::connection::Builder;
use zbus::{Connection, OwnedObjectPath};

use crate::error::{Error, ErrorKind, Result};
use crate::status::Properties;

pub(crate) const NAME: &str = "io.lcdbus1";
pub(crate) const ROOT_PATH: &str = "/io/lcdbus1";
pub(crate) const OBJECT_MANAGER: &str = "org.freedesktop.DBus.ObjectManager";
const DEFAULT_DISPLAY: &str = "main";
/// A little longer than the bus waits for a service to start.
const CALL_TIMEOUT: Duration = Duration::from_secs(30);

/// The bus that the daemon is on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bus {
    /// Where the installed service is.
    #[default]
    System,
    /// Where `lcdbusd --simulate` usually is.
    Session,
    /// An address such as `unix:path=/tmp/bus`.
    Address(String),
}

impl Bus {
    pub(crate) async fn connect(&self) -> Result<Connection> {
        let (builder, name) = match self {
            Self::System => (Builder::system(), "the system bus".to_owned()),
            Self::Session => (Builder::session(), "the session bus".to_owned()),
            Self::Address(address) => {
                (Builder::address(address.as_str()), format!("the bus at {address:?}"))
            }
        };
        builder.method_timeout(CALL_TIMEOUT).build().await.map_err(|error| {
            Error::new(ErrorKind::NoBus, format!("cannot connect to {name} ({error}); start it, or give the address that `lcdbusd --simulate` prints"))
        })
    }
}

/// The path of the display called `name`; with no name, of `main` or the only one.
pub(crate) async fn find_display(
    connection: &Connection,
    name: Option<&str>,
) -> Result<OwnedObjectPath> {
    let reply = connection
        .call_method(Some(NAME), ROOT_PATH, Some(OBJECT_MANAGER), "GetManagedObjects", &())
        .await?;
    let objects: HashMap<OwnedObjectPath, HashMap<String, Properties>> =
        reply.body().deserialize()?;
    let mut displays: Vec<(&str, &OwnedObjectPath)> =
        objects.keys().filter_map(|path| Some((path.rsplit('/').next()?, path))).collect();

    displays.sort_by_key(|(name, _)| *name);
    let wanted =
        name.unwrap_or(if let [(only, _)] = displays[..] { only } else { DEFAULT_DISPLAY });
    let found = displays.iter().find(|(name, _)| *name == wanted).map(|(_, path)| (*path).clone());

    found.ok_or_else(|| {
        let names: Vec<&str> = displays.iter().map(|(name, _)| *name).collect();
        let message = if names.is_empty() {
            "lcdbusd has no display; run `sudo lcdbusd --setup`, or describe one in /etc/lcdbus/lcdbus.toml and run `systemctl reload lcdbusd`".to_owned()
        } else {
            format!("there is no display {wanted:?}; choose one of {}", names.join(", "))
        };
        Error::new(ErrorKind::UnknownDisplay, message)
    })
}
