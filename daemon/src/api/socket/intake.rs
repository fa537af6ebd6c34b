//! Sorts what comes in: calls go into the backlog, and reach zbus when it is their turn.

use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::{fmt, io};

use lcdbus_content::base::{CallError, ErrorKind};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use zbus::DBusError;
use zbus::connection::socket::ReadHalf;
use zbus::message::{Flags, Message, Type};

use super::backlog::{Backlog, Call};
use super::flow::Flow;
use super::reader::{Reader, Received};
use crate::api::callers::Callers;
use crate::api::error::ErrorReply;

const TOO_MANY_CALLS: &str = "you have too many calls under way for a read to wait among them; wait for their replies, and try again";

/// The task that reads the socket.
struct Sorter {
    reader: Reader,
    callers: Arc<Callers>,
    flow: Arc<Flow>,
    backlog: Arc<Backlog>,
    /// Error replies to send.
    rejections: mpsc::Sender<Message>,
    /// Replies, signals, and the error that ends the connection.
    others: mpsc::Sender<zbus::Result<Message>>,
}

/// The channels here fail only when the connection has gone, and this task goes with it.
impl Sorter {
    async fn reject(&self, call: &Message, error: CallError) {
        if let Ok(reply) = ErrorReply::from(error).create_reply(&call.header()) {
            let _ = self.rejections.send(reply).await;
        }
    }

    async fn sort(&self, received: Received) {
        match received {
            Received::Other(message) => {
                self.flow.note_received(&message);
                let _ = self.others.send(Ok(message)).await;
            }
            Received::Call { message, wants_reply } => {
                self.flow.note_received(&message);
                let caller = self.callers.identify(&message.header()).await;
                for refused in self.backlog.add(Call::new(message, caller, wants_reply)) {
                    self.reject(&refused, ErrorKind::LimitsExceeded.because(TOO_MANY_CALLS)).await;
                }
                self.backlog.has_room().await;
            }
            Received::TooLarge { head, length, limit } => {
                let wants_reply = !head.primary_header().flags().contains(Flags::NO_REPLY_EXPECTED);
                if head.message_type() == Type::MethodCall && wants_reply {
                    let error = ErrorKind::LimitsExceeded.because(format!(
                        "the call has {length} bytes; the limit is {limit} for the call, and 4096 for the text of one region"
                    ));
                    self.reject(&head, error).await;
                }
            }
        }
    }

    async fn run(mut self, mut read_ahead: Vec<u8>) {
        loop {
            let received = tokio::select! {
                biased;
                () = self.flow.stalled() => std::future::pending().await,
                received = self.reader.receive(&mut read_ahead) => received,
            };
            match received {
                Ok(received) => self.sort(received).await,
                Err(error) => {
                    let _ = self.others.send(Err(error)).await;
                    return;
                }
            }
        }
    }
}

pub(super) struct Intake {
    /// `None` once it has started, which is after the authentication.
    sorter: Option<Sorter>,
    task: JoinSet<()>,
    backlog: Arc<Backlog>,
    others: mpsc::Receiver<zbus::Result<Message>>,
}

impl Intake {
    pub fn new(
        reader: Reader,
        callers: &Arc<Callers>,
        flow: &Arc<Flow>,
        backlog: &Arc<Backlog>,
        rejections: mpsc::Sender<Message>,
    ) -> Self {
        let (sender, others) = mpsc::channel(1);
        let sorter = Sorter {
            reader,
            callers: callers.clone(),
            flow: flow.clone(),
            backlog: backlog.clone(),
            rejections,
            others: sender,
        };
        Self { sorter: Some(sorter), task: JoinSet::new(), backlog: backlog.clone(), others }
    }
}

impl fmt::Debug for Intake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Intake")
    }
}

#[async_trait::async_trait]
impl ReadHalf for Intake {
    async fn receive_message(
        &mut self,
        _: u64,
        bytes: &mut Vec<u8>,
        _: &mut Vec<OwnedFd>,
    ) -> zbus::Result<Message> {
        if let Some(sorter) = self.sorter.take() {
            self.task.spawn(sorter.run(std::mem::take(bytes)));
        }

        tokio::select! {
            biased;
            Some(other) = self.others.recv() => other,
            call = self.backlog.start_next() => Ok(call),
        }
    }

    async fn recvmsg(&mut self, buffer: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        match &mut self.sorter {
            Some(sorter) => sorter.reader.recvmsg(buffer).await,
            None => Err(io::Error::other("the authentication is over")),
        }
    }
}
