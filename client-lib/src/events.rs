use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_lite::{Stream, StreamExt};
use tokio::sync::mpsc;
use zbus::Proxy;

use crate::bus;
use crate::error::Result;
use crate::menu;
use crate::proxy::DisplayProxy;
use crate::status::Properties;

/// What happened to a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyEvent {
    /// A button went down.
    Press,
    /// A button came up.
    Release,
    /// A button has been held down.
    Long,
    /// An encoder turned one detent anticlockwise.
    Left,
    /// An encoder turned one detent clockwise.
    Right,
    /// A button that has a binding for this was pressed twice.
    Double,
}

const EVENTS: [(&str, KeyEvent); 6] = [
    ("press", KeyEvent::Press),
    ("release", KeyEvent::Release),
    ("long", KeyEvent::Long),
    ("left", KeyEvent::Left),
    ("right", KeyEvent::Right),
    ("double", KeyEvent::Double),
];

impl fmt::Display for KeyEvent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        EVENTS.iter().filter(|(_, event)| event == self).try_for_each(|(name, _)| f.write_str(name))
    }
}

/// One event of one key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// The key's name in the configuration.
    pub name: String,
    /// What happened to it.
    pub event: KeyEvent,
}

/// Why a message has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CloseReason {
    /// Its time is over.
    Expired,
    /// Somebody has pressed a key.
    Dismissed,
    /// A call has closed it, or its connection has ended.
    Closed,
}

/// The end of one message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClosedMessage {
    /// What [`Display::show_message`](crate::Display::show_message) returned.
    pub id: u32,
    /// Why it has ended.
    pub reason: CloseReason,
}

macro_rules! stream {
    ($(#[$doc:meta])* $name:ident of $item:ty) => {
        $(#[$doc])*
        ///
        /// It goes on across a restart of the daemon, and ends when the bus does.
        pub struct $name(mpsc::Receiver<$item>);

        impl $name {
            /// Waits for the next one.
            pub async fn next(&mut self) -> Option<$item> {
                self.0.recv().await
            }
        }

        impl Stream for $name {
            type Item = $item;

            fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<$item>> {
                self.0.poll_recv(context)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

stream! {
    /// A stream of key events. Up to 1024 wait to be read.
    Keys of Key
}

stream! {
    /// A stream with an item whenever the picture or a property may have changed since the last.
    Changes of ()
}

stream! {
    /// A stream of what happens in the menu. Up to 1024 events wait to be read.
    MenuEvents of menu::Event
}

stream! {
    /// A stream with an item whenever the daemon has started again, or a reload has made a
    /// display anew. Some of what this program defined may then be gone.
    Restarts of ()
}

stream! {
    /// A stream of the messages that end. Up to 1024 wait to be read.
    ClosedMessages of ClosedMessage
}

const ROOM_FOR_EVENTS: usize = 1024;

/// Keeps reading `signals`, and drops what finds `room` full. A zbus stream that nobody reads
/// would hold up every reply on its connection.
fn buffered<T: Send + 'static>(
    signals: impl Stream<Item = T> + Send + 'static,
    room: usize,
) -> mpsc::Receiver<T> {
    let (sender, receiver) = mpsc::channel(room);
    tokio::spawn(async move {
        let forward = signals.for_each(|item| drop(sender.try_send(item)));
        futures_lite::future::or(forward, sender.closed()).await;
    });
    receiver
}

impl Keys {
    pub(crate) async fn new(proxy: &DisplayProxy<'static>) -> Result<Self> {
        let keys = proxy.receive_key().await?.filter_map(|signal| {
            let arguments = signal.args().ok()?;
            let (_, event) = EVENTS.iter().find(|(name, _)| *name == arguments.event)?;
            Some(Key { name: arguments.key.to_owned(), event: *event })
        });
        Ok(Self(buffered(keys, ROOM_FOR_EVENTS)))
    }
}

impl MenuEvents {
    pub(crate) async fn new(proxy: &DisplayProxy<'static>) -> Result<Self> {
        let events = proxy.receive_menu_event().await?.filter_map(|signal| {
            let arguments = signal.args().ok()?;
            menu::Event::new(arguments.path, arguments.event, &arguments.value)
        });
        Ok(Self(buffered(events, ROOM_FOR_EVENTS)))
    }
}

impl ClosedMessages {
    pub(crate) async fn new(proxy: &DisplayProxy<'static>) -> Result<Self> {
        let closed = proxy.receive_message_closed().await?.filter_map(|signal| {
            let arguments = signal.args().ok()?;
            let reason = match arguments.reason {
                "expired" => CloseReason::Expired,
                "dismissed" => CloseReason::Dismissed,
                _ => CloseReason::Closed,
            };
            Some(ClosedMessage { id: arguments.id, reason })
        });
        Ok(Self(buffered(closed, ROOM_FOR_EVENTS)))
    }
}

async fn new_owners(proxy: &Proxy<'static>) -> Result<impl Stream<Item = ()> + use<>> {
    Ok(proxy.receive_owner_changed().await?.filter_map(|owner| owner.map(drop)))
}

impl Changes {
    /// Of any property, if `names` is `None`.
    pub(crate) async fn new(proxy: &Proxy<'static>, names: Option<Vec<String>>) -> Result<Self> {
        let changed = proxy.receive_signal("PropertiesChanged").await?.filter_map(move |signal| {
            let Some(names) = &names else { return Some(()) };
            let (_, changed, _): (String, Properties, Vec<String>) =
                signal.body().deserialize().ok()?;
            names.iter().any(|name| changed.contains_key(name)).then_some(())
        });
        Ok(Self(buffered(changed.or(new_owners(proxy).await?), 1)))
    }
}

impl Restarts {
    pub(crate) async fn new(connection: &zbus::Connection) -> Result<Self> {
        let manager =
            Proxy::new_owned(connection.clone(), bus::NAME, bus::ROOT_PATH, bus::OBJECT_MANAGER)
                .await?;
        let renewed = manager.receive_signal("InterfacesAdded").await?.map(drop);
        Ok(Self(buffered(renewed.or(new_owners(&manager).await?), 1)))
    }
}
