//! Reads messages, and skips oversized ones without storing them.
//!
//! A bus delivers messages of up to 128 MiB, and decoding can make them many times larger.

use std::io;
use std::ops::Range;
use std::os::fd::OwnedFd;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::net::unix::OwnedReadHalf;
use zbus::connection::socket::ReadHalf;
use zbus::message::{Flags, Message, PrimaryHeader, Type};

const MAX_BYTES: usize = 32 << 10;
/// Room for a full text in every region that one user can have.
const MAX_SET_TEXTS_BYTES: usize = 1280 << 10;
const FIXED_HEADER_BYTES: usize = 16;
const FLAGS_FIELD: usize = 2;
const BODY_LENGTH_FIELD: Range<usize> = 4..8;

pub(super) enum Received {
    /// The `message` always asks for a reply, since its reply shows that a call has ended.
    Call { message: Message, wants_reply: bool },
    /// A reply or a signal.
    Other(Message),
    /// The `head` is the message without its body.
    TooLarge { head: Message, length: usize, limit: usize },
}

#[derive(Debug)]
pub(super) struct Reader {
    socket: BufReader<OwnedReadHalf>,
}

fn limit_for(head: &Message) -> usize {
    let is_set_texts = head.header().member().is_some_and(|member| member == "SetTexts");
    if is_set_texts { MAX_SET_TEXTS_BYTES } else { MAX_BYTES }
}

fn decode(primary: &PrimaryHeader, mut bytes: Vec<u8>) -> Option<Received> {
    if primary.msg_type() != Type::MethodCall {
        return Message::from_parts(bytes, &mut Vec::new()).ok().map(Received::Other);
    }

    bytes[FLAGS_FIELD] &= !Flags::NO_REPLY_EXPECTED.bits();
    Some(Received::Call {
        message: Message::from_parts(bytes, &mut Vec::new()).ok()?,
        wants_reply: !primary.flags().contains(Flags::NO_REPLY_EXPECTED),
    })
}

impl Reader {
    pub fn new(socket: OwnedReadHalf) -> Self {
        Self { socket: BufReader::new(socket) }
    }

    /// Reads until `bytes` has at least `length`.
    async fn fill(&mut self, bytes: &mut Vec<u8>, length: usize) -> io::Result<()> {
        let present = bytes.len();
        if present < length {
            bytes.resize(length, 0);
            self.socket.read_exact(&mut bytes[present..]).await?;
        }
        Ok(())
    }

    /// Drops `length` bytes, of which the first may be in `bytes` already.
    async fn skip(&mut self, bytes: &mut Vec<u8>, length: usize) -> io::Result<()> {
        let present = length.min(bytes.len());
        bytes.drain(..present);

        let mut remaining = length - present;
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

    /// Reads a header as a message with no body. `None` if it is too long or invalid.
    async fn head(&mut self, bytes: &mut Vec<u8>, length: usize) -> io::Result<Option<Message>> {
        if length > MAX_BYTES {
            return Ok(None);
        }
        self.fill(bytes, length).await?;

        let mut head = bytes[..length].to_vec();
        head[BODY_LENGTH_FIELD].fill(0);
        Ok(Message::from_parts(head, &mut Vec::new()).ok())
    }

    /// Reads the next message. `bytes` holds what has been read ahead, before and after.
    pub async fn receive(&mut self, bytes: &mut Vec<u8>) -> zbus::Result<Received> {
        loop {
            self.fill(bytes, FIXED_HEADER_BYTES).await?;
            let (primary, length) = PrimaryHeader::parse_with_len(bytes)?;

            if length > MAX_BYTES {
                let header_length = length - primary.body_len() as usize;
                let Some(head) = self.head(bytes, header_length).await? else {
                    self.skip(bytes, length).await?;
                    continue;
                };
                let limit = limit_for(&head);
                if length > limit {
                    self.skip(bytes, length).await?;
                    return Ok(Received::TooLarge { head, length, limit });
                }
            }

            self.fill(bytes, length).await?;
            let rest = bytes.split_off(length);
            // A message that the bus lets through but zbus refuses must not end the connection.
            if let Some(received) = decode(&primary, std::mem::replace(bytes, rest)) {
                return Ok(received);
            }
        }
    }
}

/// On a connection that serves no client, calls are dropped.
#[async_trait::async_trait]
impl ReadHalf for Reader {
    async fn receive_message(
        &mut self,
        _: u64,
        bytes: &mut Vec<u8>,
        _: &mut Vec<OwnedFd>,
    ) -> zbus::Result<Message> {
        loop {
            if let Received::Other(message) = self.receive(bytes).await? {
                return Ok(message);
            }
        }
    }

    async fn recvmsg(&mut self, buffer: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        Ok((self.socket.read(buffer).await?, Vec::new()))
    }
}
