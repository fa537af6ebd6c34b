//! The daemon's connections to the bus, on a socket of its own in place of zbus's.
//!
//! zbus stores any message that the bus delivers, and starts every call at once. Here, oversized
//! messages are skipped (`reader`), calls wait their turn (`backlog`), replies that nobody reads are
//! limited (`unread`), and a bus that stops reading is noticed (`flow`).

mod backlog;
mod flow;
mod intake;
mod reader;
mod unread;
mod writer;

pub(super) use backlog::Backlog;
pub(super) use flow::nudge;

use std::io;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::SocketAddr;
use std::sync::Arc;

use tokio::net::UnixStream;
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use zbus::address::transport::{Transport, UnixSocket};
use zbus::connection::Builder;
use zbus::connection::socket::{ReadHalf, Split, WriteHalf};
use zbus::fdo::ObjectManager;
use zbus::{Address, Connection, Message};

use super::ROOT_PATH;
use super::callers::Callers;
use flow::Flow;
use intake::Intake;
use reader::Reader;
use writer::{PlainWriter, Writer};

const QUEUED_REJECTIONS: usize = 16;

/// The connection that clients call.
pub(super) struct Socket {
    pub connection: Connection,
    pub flow: Arc<Flow>,
    pub backlog: Arc<Backlog>,
    _tasks: JoinSet<()>,
}

fn socket_address(address: &Address) -> io::Result<SocketAddr> {
    let path = match address.transport() {
        Transport::Unix(unix) => Some(unix.path()),
        _ => None,
    };
    match path {
        Some(UnixSocket::File(path)) => SocketAddr::from_pathname(path),
        Some(UnixSocket::Abstract(name)) => SocketAddr::from_abstract_name(name.as_encoded_bytes()),
        _ => Err(io::Error::other("only a unix: address lets the bus name its callers' users")),
    }
}

fn open(address: &Address) -> io::Result<(Reader, PlainWriter)> {
    let stream = std::os::unix::net::UnixStream::connect_addr(&socket_address(address)?)?;
    stream.set_nonblocking(true)?;

    let (read, write) = UnixStream::from_std(stream)?.into_split();
    Ok((Reader::new(read), PlainWriter(write)))
}

fn builder(read: impl ReadHalf, write: impl WriteHalf) -> Builder<'static> {
    let read: Box<dyn ReadHalf> = Box::new(read);
    let write: Box<dyn WriteHalf> = Box::new(write);
    Builder::socket(Split::new(read, write))
}

async fn send_all(connection: Connection, mut messages: mpsc::Receiver<Message>) {
    while let Some(message) = messages.recv().await {
        if connection.send(&message).await.is_err() {
            return;
        }
    }
}

/// Opens a connection that only asks the bus questions, and serves no client.
pub(super) async fn connect_for_questions(address: &Address) -> zbus::Result<Connection> {
    let (reader, writer) = open(address)?;
    builder(reader, writer).build().await
}

impl Socket {
    pub async fn connect(address: &Address, callers: &Arc<Callers>) -> zbus::Result<Self> {
        let (reader, writer) = open(address)?;
        let flow = Arc::new(Flow::new(callers.connection().clone()));
        let backlog = Arc::<Backlog>::default();
        let (rejections, rejected) = mpsc::channel(QUEUED_REJECTIONS);

        let intake = Intake::new(reader, callers, &flow, &backlog, rejections);
        let writer = Writer::new(writer, callers, &flow, &backlog);
        // With an object from the start, zbus answers every call. The backlog relies on that.
        let connection = builder(intake, writer).serve_at(ROOT_PATH, ObjectManager).build().await?;

        let mut tasks = JoinSet::new();
        tasks.spawn(send_all(connection.clone(), rejected));
        tasks.spawn(flow.clone().watch_for_stall(connection.clone()));
        Ok(Self { connection, flow, backlog, _tasks: tasks })
    }
}
