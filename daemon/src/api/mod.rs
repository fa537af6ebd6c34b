//! The D-Bus side of the daemon.

mod callers;
mod constants;
mod display;
mod error;
mod log_control;
mod signals;
mod socket;
mod values;

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::task::JoinSet;
use zbus::Address;
use zbus::fdo::{RequestNameFlags, RequestNameReply};
use zbus::object_server::SignalEmitter;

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
        let callers = Callers::new(socket::connect_for_questions(address).await?, departures);
        Self::with_callers(address, callers).await
    }

    async fn with_callers(address: &Address, callers: Arc<Callers>) -> zbus::Result<Self> {
        let socket = Socket::connect(address, &callers).await?;
        let log_control = log_control::LogControl(socket.backlog.clone());
        socket.connection.object_server().at(log_control::PATH, log_control).await?;
        Ok(Self { address: address.clone(), socket, callers })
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
        socket::nudge(self.callers.connection(), NAME).await
    }

    /// Whether a daemon has the name. The stalled connection of one that has gone does not count.
    pub async fn is_name_taken(&self) -> zbus::Result<bool> {
        self.nudge_owner().await?;
        self.callers.has_owner(NAME).await
    }

    /// Lets the next daemon take the name, after it could not be released.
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

    /// Returns once the calls that have been read are carried out.
    pub async fn drained(&self) {
        self.socket.backlog.drained().await;
    }

    pub async fn closed(&self) {
        self.socket.connection.closed().await;
    }

    pub async fn export(&self, display: &Arc<Display>) -> zbus::Result<Export> {
        let path = path_of(&display.name);
        let constants = Constants::of(&display.config());
        let interface = DisplayInterface {
            display: display.clone(),
            callers: self.callers.clone(),
            backlog: self.socket.backlog.clone(),
            constants: constants.clone(),
        };

        self.socket.connection.object_server().at(path.clone(), interface).await?;
        let emitter = SignalEmitter::new(&self.socket.connection, path)?;
        let mut signals = JoinSet::new();
        signals.spawn(signals::announce(display.clone(), emitter.clone()));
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
        signals::levels(display, &export.emitter).await
    }
}
