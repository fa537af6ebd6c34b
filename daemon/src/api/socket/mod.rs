//! The daemon's connection to the bus, which lets oversized messages pass without storing them.
//!
//! A bus delivers messages of up to 128 MiB, and decoding can make them many times larger.

use std::io;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::SocketAddr;
use std::sync::Arc;

use lcdbus_content::scene::Reason;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::UnixStream;
use tokio::net::unix::{OwnedReadHalf, OwnedWriteHalf};
use tokio::sync::mpsc;
use zbus::address::transport::{Transport, UnixSocket};
use zbus::connection::Builder;
use zbus::connection::socket::{ReadHalf, Split, WriteHalf};
use zbus::message::{Flags, Message, PrimaryHeader, Type};
use zbus::{Address, Connection, DBusError};

use super::error::CallError;
use super::flow::Flow;

const MOST_BYTES: usize = 32 << 10;
/// Room for every region that one user can have, full.
const MOST_SET_TEXTS_BYTES: usize = 1280 << 10;
const FIXED_HEADER_BYTES: usize = 16;
const BODY_LENGTH_FIELD: std::ops::Range<usize> = 4..8;

#[derive(Debug)]
struct Reader {
    socket: BufReader<OwnedReadHalf>,
    refusals: mpsc::Sender<Message>,
    flow: Arc<Flow>,
}

impl Reader {
    async fn fill(&mut self, bytes: &mut Vec<u8>, length: usize) -> io::Result<()> {
        let have = bytes.len();
        if have < length {
            bytes.resize(length, 0);
            self.socket.read_exact(&mut bytes[have..]).await?;
        }
        Ok(())
    }

    async fn skip(&mut self, bytes: &mut Vec<u8>, length: usize) -> io::Result<()> {
        let mut remaining = length - bytes.drain(..length.min(bytes.len())).len();
        while remaining > 0 {
            let taken = self.socket.fill_buf().await?.len().min(remaining);
            if taken == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            self.socket.consume(taken);
            remaining -= taken;
        }
        Ok(())
    }

    /// Says whether a large message may come in, and answers a call that may not.
    async fn admits(
        &mut self,
        bytes: &mut Vec<u8>,
        header_length: usize,
        length: usize,
    ) -> zbus::Result<bool> {
        if header_length > MOST_BYTES {
            return Ok(false);
        }
        self.fill(bytes, header_length).await?;
        let mut head = bytes[..header_length].to_vec();
        head[BODY_LENGTH_FIELD].fill(0);
        let Ok(head) = Message::from_parts(head, &mut Vec::new()) else { return Ok(false) };
        let header = head.header();
        let most = if header.member().is_some_and(|member| member == "SetTexts") {
            MOST_SET_TEXTS_BYTES
        } else {
            MOST_BYTES
        };
        if length > most
            && head.message_type() == Type::MethodCall
            && !header.primary().flags().contains(Flags::NO_REPLY_EXPECTED)
        {
            let refusal = Reason::LimitsExceeded.because(format!(
                "the call has {length} bytes; the limit is {most} for the call, and 4096 for the text of one region"
            ));
            // The receiver goes only with the connection.
            let _ = self.refusals.send(CallError::from(refusal).create_reply(&header)?).await;
        }
        Ok(length <= most)
    }
}

#[async_trait::async_trait]
impl ReadHalf for Reader {
    async fn receive_message(
        &mut self,
        _: u64,
        bytes: &mut Vec<u8>,
        fds: &mut Vec<OwnedFd>,
    ) -> zbus::Result<Message> {
        loop {
            let flow = self.flow.clone();
            tokio::select! {
                biased;
                () = flow.stalled() => std::future::pending().await,
                filled = self.fill(bytes, FIXED_HEADER_BYTES) => filled?,
            }
            let (primary, length) = PrimaryHeader::parse_with_len(bytes)?;
            if length > MOST_BYTES
                && !self.admits(bytes, length - primary.body_len() as usize, length).await?
            {
                self.skip(bytes, length).await?;
                continue;
            }
            self.fill(bytes, length).await?;
            let rest = bytes.split_off(length);
            // A message that the bus lets through but zbus refuses must not end the connection.
            if let Ok(message) = Message::from_parts(std::mem::replace(bytes, rest), fds) {
                return Ok(message);
            }
        }
    }

    async fn recvmsg(&mut self, buffer: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        Ok((self.socket.read(buffer).await?, Vec::new()))
    }
}

#[derive(Debug)]
struct Writer {
    socket: OwnedWriteHalf,
    flow: Arc<Flow>,
}

#[async_trait::async_trait]
impl WriteHalf for Writer {
    async fn send_message(&mut self, message: &Message) -> zbus::Result<()> {
        if !self.flow.admits(message.message_type()) {
            return Ok(());
        }
        tokio::select! {
            biased;
            () = self.flow.stalled() => Ok(()),
            written = self.socket.write_all(message.data()) => Ok(written?),
        }
    }

    async fn sendmsg(&mut self, buffer: &[u8], _: &[BorrowedFd<'_>]) -> io::Result<usize> {
        self.socket.write(buffer).await
    }

    async fn close(&mut self) -> io::Result<()> {
        self.socket.shutdown().await
    }
}

fn socket_address(address: &Address) -> io::Result<SocketAddr> {
    let path =
        if let Transport::Unix(unix) = address.transport() { Some(unix.path()) } else { None };
    match path {
        Some(UnixSocket::File(path)) => SocketAddr::from_pathname(path),
        Some(UnixSocket::Abstract(name)) => SocketAddr::from_abstract_name(name.as_encoded_bytes()),
        _ => Err(io::Error::other("only a unix: address lets the bus name its callers' users")),
    }
}

/// A connection to the bus, and the controls on what it sends.
pub(super) struct Socket {
    pub connection: Connection,
    pub flow: Arc<Flow>,
}

pub(super) async fn connect(address: &Address) -> zbus::Result<Socket> {
    let stream = std::os::unix::net::UnixStream::connect_addr(&socket_address(address)?)?;
    stream.set_nonblocking(true)?;
    let flow = Arc::<Flow>::default();
    let (read, write) = UnixStream::from_std(stream)?.into_split();
    let (refusals, mut refused) = mpsc::channel(16);
    let reader: Box<dyn ReadHalf> =
        Box::new(Reader { socket: BufReader::new(read), refusals, flow: flow.clone() });
    let connection = Builder::socket(Split::new(
        reader,
        Box::new(Writer { socket: write, flow: flow.clone() }) as Box<dyn WriteHalf>,
    ))
    .build()
    .await?;
    let (replier, watched) = (connection.clone(), flow.clone());
    let reply = async move {
        while let Some(refusal) = refused.recv().await
            && replier.send(&refusal).await.is_ok()
        {}
    };
    // This task must not keep a stalled connection open.
    tokio::spawn(futures_lite::future::or(reply, async move { watched.stalled().await }));
    Ok(Socket { connection, flow })
}
