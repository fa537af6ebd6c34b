//! The sockets. Nothing here ever waits for one client while another has something to say.

use std::io;
use std::net::SocketAddr;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};
use listenfd::ListenFd;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::Notify;

use crate::model::Serial;
use crate::protocol::MAX_CLIENTS;
use crate::{Shared, remark};

const BACKLOG: u32 = 128;
/// The most that a client gets done before the others have their turn.
const BYTES_PER_TURN: usize = 1024;
/// How long the last replies to a client that has finished may take.
const PARTING_PATIENCE: Duration = Duration::from_secs(1);
/// Accepting fails again at once for as long as descriptors are short.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    // The screens of a remote client that has lost power must go in the end.
    socket.set_keepalive(true)?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

/// The sockets that systemd has handed over, or else one at `address`.
pub fn listen(address: SocketAddr) -> Result<Vec<TcpListener>> {
    let mut handed = ListenFd::from_env();
    let mut listeners = Vec::new();
    for index in 0..handed.len() {
        let taken = handed.take_tcp_listener(index);
        if let Some(listener) = taken.context("systemd must hand over a listening TCP socket")? {
            listener.set_nonblocking(true)?;
            listeners.push(TcpListener::from_std(listener)?);
        }
    }

    if listeners.is_empty() {
        listeners.push(bind(address).with_context(|| {
            format!("cannot listen on {address}; stop LCDd if it runs, or give --listen")
        })?);
    }
    Ok(listeners)
}

/// Sends what the socket takes at once, and says whether more is waiting.
fn flush(stream: &TcpStream, shared: &Shared, client: Serial) -> io::Result<bool> {
    let mut server = shared.server.borrow_mut();
    let outbox = server.outbox(client).filter(|outbox| !outbox.is_closed);
    let outbox = outbox.ok_or(io::ErrorKind::ConnectionAborted)?;

    if !outbox.waiting().is_empty() {
        match stream.try_write(outbox.waiting()) {
            Ok(bytes) => outbox.mark_sent(bytes),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            Err(error) => return Err(error),
        }
    }
    Ok(!outbox.waiting().is_empty())
}

async fn converse(
    stream: &mut TcpStream,
    shared: &Shared,
    client: Serial,
    wake: &Notify,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let mut buffer = [0; BYTES_PER_TURN];
    loop {
        let has_more = flush(stream, shared, client)?;
        let (mut reader, writer) = stream.split();
        tokio::select! {
            bytes = reader.read(&mut buffer) => match bytes? {
                0 => return Ok(()),
                bytes => shared.change(|server, now| server.receive(client, &buffer[..bytes], now)),
            },
            ready = writer.writable(), if has_more => ready?,
            () = wake.notified() => continue,
        }
        tokio::task::yield_now().await;
    }
}

async fn serve(mut stream: TcpStream, shared: Rc<Shared>) {
    let wake = Rc::new(Notify::new());
    let Some(client) = shared.change(|server, _| server.connect(wake.clone())) else {
        let refusal = format!("huh? There are {MAX_CLIENTS} clients already; stop one first\n");
        let _ = tokio::time::timeout(PARTING_PATIENCE, stream.write_all(refusal.as_bytes())).await;
        return;
    };
    // However it ends, the client has gone.
    let _ = converse(&mut stream, &shared, client, &wake).await;
    let last_replies = shared.change(|server, _| server.disconnect(client));
    let _ = tokio::time::timeout(PARTING_PATIENCE, stream.write_all(&last_replies)).await;
}

pub async fn accept(listener: TcpListener, shared: Rc<Shared>) {
    let mut has_failed = false;
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                has_failed = false;
                tokio::task::spawn_local(serve(stream, shared.clone()));
                tokio::task::yield_now().await;
            }
            Err(error) => {
                if !has_failed {
                    has_failed = true;
                    remark(format_args!("cannot accept a client: {error}"));
                }
                tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
            }
        }
    }
}
