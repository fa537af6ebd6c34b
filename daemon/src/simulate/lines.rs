//! GPIO lines that lead to the emulator, and those of emulated keys.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixDatagram;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering};

use lcdbus_driver::devices::{Edge, EdgeLine, Lines};
use lcdbus_driver::wiring::Bias;
use lcdbus_emulator::{Board, Pull};

pub(super) struct Group {
    pub board: Board,
    pub pins: Vec<u16>,
    /// The pins that are high for each pattern of levels, so that the work adds nothing to a line operation.
    pub on_module: [u16; 256],
    pub lamp: Option<Arc<AtomicU8>>,
    pub is_output: bool,
}

impl Lines for Group {
    fn write(&mut self, levels: u8) -> io::Result<()> {
        if !self.is_output {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        self.board
            .drive(self.on_module[0xff], self.on_module[usize::from(levels)])
            .map_err(io::Error::other)?;
        if let Some(lamp) = &self.lamp {
            lamp.store(levels, Ordering::Relaxed);
        }
        Ok(())
    }

    fn read(&mut self) -> io::Result<u8> {
        let levels = self.board.sample(self.on_module[0xff]).map_err(io::Error::other)?;
        Ok(self.pins.iter().rev().fold(0, |bits, pin| bits << 1 | u8::from(levels & pin != 0)))
    }

    fn drive(&mut self, levels: u8) -> io::Result<()> {
        self.is_output = true;
        self.write(levels)
    }

    fn listen(&mut self, bias: Bias) -> io::Result<()> {
        self.is_output = false;
        let pull = if bias == Bias::None { Pull::Off } else { Pull::AsIs };
        self.board.release(self.on_module[0xff], pull).map_err(io::Error::other)
    }
}

pub(super) struct Contact {
    pub high: AtomicBool,
    pub queued: AtomicUsize,
}

pub(super) struct Input {
    pub socket: UnixDatagram,
    pub contact: Arc<Contact>,
}

impl AsFd for Input {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

impl EdgeLine for Input {
    fn is_high(&self) -> io::Result<bool> {
        Ok(self.contact.high.load(Ordering::Relaxed))
    }

    fn next_edge(&mut self) -> io::Result<Edge> {
        let edge = Edge::receive(&self.socket)?;
        self.contact.queued.fetch_sub(1, Ordering::Relaxed);
        Ok(edge)
    }
}
