//! The D-Bus side of the daemon.

mod callers;
mod constants;
mod display;
mod error;
mod flow;
mod log_control;
mod socket;
mod values;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::task::JoinSet;
use zbus::fdo::{ObjectManager, RequestNameFlags, RequestNameReply};
use zbus::object_server::SignalEmitter;
use zbus::{Address, Variant};

use crate::display::Display;
use callers::Callers;
use constants::Constants;
use display::DisplayInterface;
use socket::Socket;

pub const NAME: &str = "io.lcdbus1";
pub const INTERFACE: &str = "io.lcdbus1.Display";
const ROOT_PATH: &str = "/io/lcdbus1";
const TAKE_OVER_INTERVAL: Duration = Duration::from_millis(10);

pub fn path_of(display: &str) -> String {
    format!("{ROOT_PATH}/{display}")
}

pub struct Bus {
    address: Address,
    socket: Socket,
    pub callers: Arc<Callers>,
    _stall_watch: JoinSet<()>,
}

/// A display's object. Dropping it stops the signals.
pub struct Export {
    constants: Constants,
    emitter: SignalEmitter<'static>,
    _signals: JoinSet<()>,
}

impl Bus {
    /// The names of bound connections that have ended go to `departures`.
    pub async fn connect(
        address: &Address,
        departures: mpsc::UnboundedSender<String>,
    ) -> zbus::Result<Self> {
        let callers = Callers::new(socket::connect(address).await?.connection, departures);
        Self::with_callers(address, callers).await
    }

    async fn with_callers(address: &Address, callers: Arc<Callers>) -> zbus::Result<Self> {
        let socket = socket::connect(address).await?;
        let objects = socket.connection.object_server();
        objects.at(ROOT_PATH, ObjectManager).await?;
        objects.at(log_control::PATH, log_control::LogControl(callers.clone())).await?;
        let mut stall_watch = JoinSet::new();
        stall_watch.spawn(
            socket
                .flow
                .clone()
                .watch_for_stall(socket.connection.clone(), callers.connection().clone()),
        );
        Ok(Self { address: address.clone(), socket, callers, _stall_watch: stall_watch })
    }

    /// Returns once the bus has stopped reading from this connection.
    pub async fn stalled(&self) {
        self.socket.flow.stalled().await;
    }

    /// A fresh connection to the same bus, with no displays and no name yet.
    pub async fn successor(&self) -> zbus::Result<Self> {
        Self::with_callers(&self.address, self.callers.clone()).await
    }

    /// Takes the name from a stalled connection. By queueing first, it is never without an owner.
    pub async fn take_over_from(&self, stalled: Self) -> zbus::Result<()> {
        let connection = &self.socket.connection;
        let request = || connection.request_name_with_flags(NAME, RequestNameFlags::empty());
        request().await?;
        self.nudge_owner().await?;
        drop(stalled);
        while request().await? == RequestNameReply::InQueue {
            self.nudge_owner().await?;
            tokio::time::sleep(TAKE_OVER_INTERVAL).await;
        }
        self.socket.flow.set_has_name(true);
        Ok(())
    }

    async fn nudge_owner(&self) -> zbus::Result<()> {
        flow::nudge(self.callers.connection(), NAME).await
    }

    /// Whether a daemon has the name. The stalled connection of one that has gone does not count.
    pub async fn is_name_taken(&self) -> zbus::Result<bool> {
        self.nudge_owner().await?;
        self.callers.has_owner(NAME).await
    }

    /// For a name that could not be released: lets the next daemon have it all the same.
    pub async fn abandon_name(&self) -> zbus::Result<()> {
        self.socket.flow.give_up();
        self.nudge_owner().await
    }

    /// Tells one run of a bus from the next, whose connections reuse the same names.
    pub fn id(&self) -> String {
        self.socket.connection.server_guid().to_string()
    }

    pub async fn claim_name(&self) -> zbus::Result<()> {
        self.socket
            .connection
            .request_name_with_flags(NAME, RequestNameFlags::DO_NOT_QUEUE)
            .await?;
        self.socket.flow.set_has_name(true);
        Ok(())
    }

    /// Later calls then find no daemon, and are not accepted only to be lost.
    pub async fn release_name(&self) -> zbus::Result<()> {
        self.socket.flow.set_has_name(false);
        self.socket.connection.release_name(NAME).await.map(drop)
    }

    pub async fn closed(&self) {
        self.socket.connection.closed().await;
    }

    pub async fn export(&self, display: &Arc<Display>) -> zbus::Result<Export> {
        let (path, constants) = (path_of(&display.name), Constants::of(&display.config()));
        let interface = DisplayInterface {
            display: display.clone(),
            callers: self.callers.clone(),
            constants: constants.clone(),
        };
        self.socket.connection.object_server().at(path.clone(), interface).await?;
        let emitter = SignalEmitter::new(&self.socket.connection, path)?;
        let mut signals = JoinSet::new();
        signals.spawn(announce(display.clone(), emitter.clone()));
        Ok(Export { constants, emitter, _signals: signals })
    }

    pub async fn withdraw(&self, export: &Export) -> zbus::Result<()> {
        self.socket
            .connection
            .object_server()
            .remove::<DisplayInterface, _>(export.emitter.path())
            .await
            .map(drop)
    }

    /// Tells clients of a reload. If a constant has changed, the object is made anew.
    pub async fn update(&self, export: &mut Export, display: &Arc<Display>) -> zbus::Result<()> {
        if export.constants != Constants::of(&display.config()) {
            self.withdraw(export).await?;
            *export = self.export(display).await?;
            return Ok(());
        }
        let levels = display.read(|scene| {
            [("Backlight", scene.levels.backlight), ("Contrast", scene.levels.contrast)]
        });
        properties_changed(
            &export.emitter,
            levels.into_iter().map(|(name, level)| (name, Variant::U32(level.into()))).collect(),
        )
        .await
    }
}

async fn properties_changed(
    emitter: &SignalEmitter<'_>,
    changed: HashMap<&str, Variant<'_>>,
) -> zbus::Result<()> {
    let invalidated: &[&str] = &[];
    emitter
        .emit(
            "org.freedesktop.DBus.Properties",
            "PropertiesChanged",
            &(INTERFACE, changed, invalidated),
        )
        .await
}

/// Sends the signals that no setter does. It ends when the bus has gone.
async fn announce(display: Arc<Display>, emitter: SignalEmitter<'static>) {
    let (mut showing, mut reports, mut keys) =
        (display.showing.subscribe(), display.reports.subscribe(), display.keys.subscribe());
    let (mut shown, mut reported) = (display.now_showing(), *reports.borrow());
    loop {
        tokio::select! {
            _ = showing.changed() => {}
            _ = reports.changed() => {}
            key = keys.recv() => {
                if let Ok((key, event)) = key && DisplayInterface::key(&emitter, &key, event.name()).await.is_err() {
                    return;
                }
            }
        }
        let (now, report) = (showing.borrow_and_update().clone(), *reports.borrow_and_update());
        let changes = [
            (now.lines != shown.lines).then(|| ("Lines", now.lines.clone().into())),
            (now.page != shown.page).then(|| ("Page", now.page.clone().into())),
            (now.frame != shown.frame).then(|| ("Frame", now.frame.into())),
            (report.state != reported.state).then(|| ("State", report.state.name().into())),
            (report.polls != reported.polls).then(|| ("Waiting", report.waiting().into())),
        ];
        (shown, reported) = (now, report);
        let changed: HashMap<&str, Variant> = changes.into_iter().flatten().collect();
        if !changed.is_empty() && properties_changed(&emitter, changed).await.is_err() {
            return;
        }
    }
}
