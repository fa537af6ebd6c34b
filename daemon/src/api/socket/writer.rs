//! Sends messages. A reply that goes out ends its call in the backlog.

use std::os::fd::BorrowedFd;
use std::sync::Arc;
use std::{fmt, io};

use tokio::io::AsyncWriteExt;
use tokio::net::unix::OwnedWriteHalf;
use zbus::connection::socket::WriteHalf;
use zbus::{DBusError, Message};

use super::backlog::{Backlog, Running};
use super::flow::Flow;
use super::unread::Unread;
use crate::api::callers::Callers;
use crate::api::error::ErrorReply;

/// A writing half with no limits, for a connection that serves no client.
#[derive(Debug)]
pub(super) struct PlainWriter(pub OwnedWriteHalf);

#[async_trait::async_trait]
impl WriteHalf for PlainWriter {
    async fn sendmsg(&mut self, buffer: &[u8], _: &[BorrowedFd<'_>]) -> io::Result<usize> {
        self.0.write(buffer).await
    }

    async fn close(&mut self) -> io::Result<()> {
        self.0.shutdown().await
    }
}

pub(super) struct Writer {
    socket: PlainWriter,
    flow: Arc<Flow>,
    backlog: Arc<Backlog>,
    unread: Unread,
}

impl Writer {
    pub fn new(
        socket: PlainWriter,
        callers: &Arc<Callers>,
        flow: &Arc<Flow>,
        backlog: &Arc<Backlog>,
    ) -> Self {
        let unread = Unread::new(callers.clone());
        Self { socket, flow: flow.clone(), backlog: backlog.clone(), unread }
    }

    /// Writes `message`, or drops it if the bus has stopped reading.
    async fn write(&mut self, message: &Message) -> io::Result<()> {
        if !self.flow.may_send(message.message_type()) {
            return Ok(());
        }
        self.flow.note_sending(message.message_type());

        let mut rest: &[u8] = message.data();
        while !rest.is_empty() {
            tokio::select! {
                biased;
                () = self.flow.stalled() => break,
                written = self.socket.0.write(rest) => rest = &rest[written?..],
                () = self.flow.wait_while_others_are_served() => self.flow.give_up(),
            }
        }
        Ok(())
    }

    /// Writes `reply`, or an error in its place if the caller has too much left to read.
    async fn answer(&mut self, call: &Running, reply: &Message) -> zbus::Result<()> {
        if !call.wants_reply {
            return Ok(());
        }

        match self.unread.admit(&call.caller, reply.data().len()).await {
            Ok(()) => self.write(reply).await?,
            Err(error) => {
                let error = ErrorReply::from(error);
                let caller = call.caller.connection.as_str();
                let builder = Message::error_for_serial(caller, call.serial, error.name());
                self.write(&builder.build(&error.description().unwrap_or_default())?).await?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Writer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Writer")
    }
}

#[async_trait::async_trait]
impl WriteHalf for Writer {
    async fn send_message(&mut self, message: &Message) -> zbus::Result<()> {
        let header = message.header();
        let Some(call) = self.backlog.call_for(&header) else {
            return Ok(self.write(message).await?);
        };

        let result = self.answer(&call, message).await;
        self.backlog.finish(call.caller.user, &header);
        result
    }

    async fn sendmsg(&mut self, buffer: &[u8], fds: &[BorrowedFd<'_>]) -> io::Result<usize> {
        self.socket.sendmsg(buffer, fds).await
    }

    async fn close(&mut self) -> io::Result<()> {
        self.socket.close().await
    }
}
