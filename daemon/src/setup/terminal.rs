//! The terminal, and the signals that end a setup.

use std::io::{self, Write};
use std::os::fd::AsFd;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use super::stop::{Result, Stop};

const MAX_LINE_BYTES: usize = 1024;

pub trait Terminal {
    fn print(&mut self, text: &str);
    /// Gives `None` if no whole line has come within `patience`.
    fn read_line(&mut self, patience: Duration) -> Result<Option<String>>;
    /// Fails if the user has asked to stop.
    fn check_signals(&mut self) -> Result;
}

/// Standard input and output. Signals wait until they are looked for, so that all can be undone.
pub struct Stdio {
    signals: SignalFd,
    line: Vec<u8>,
}

impl Stdio {
    pub fn open() -> io::Result<Self> {
        let endings = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT];
        let endings = SigSet::from_iter(endings);
        endings.thread_block()?;

        let flags = SfdFlags::SFD_NONBLOCK | SfdFlags::SFD_CLOEXEC;
        Ok(Self { signals: SignalFd::with_flags(&endings, flags)?, line: Vec::new() })
    }

    fn has_input(&mut self, patience: Duration) -> Result<bool> {
        let input = io::stdin();
        let mut files =
            [input.as_fd(), self.signals.as_fd()].map(|file| PollFd::new(file, PollFlags::POLLIN));
        let timeout = PollTimeout::try_from(patience).unwrap_or(PollTimeout::MAX);

        let ready = match poll(&mut files, timeout) {
            Err(Errno::EINTR) => 0,
            polled => polled.map_err(io::Error::from)?,
        };
        self.check_signals()?;
        Ok(ready > 0)
    }

    fn take_line(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.line)).into_owned()
    }
}

impl Terminal for Stdio {
    fn print(&mut self, text: &str) {
        // A terminal that has gone must not keep anything from being undone.
        let mut out = io::stdout();
        let _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    }

    fn read_line(&mut self, patience: Duration) -> Result<Option<String>> {
        // One byte at a time, since a buffer would hide further answers from `poll`.
        while self.has_input(patience)? {
            let mut byte = [0];
            match nix::unistd::read(io::stdin(), &mut byte) {
                Ok(1) if byte == *b"\n" => return Ok(Some(self.take_line())),
                Ok(1) if self.line.len() < MAX_LINE_BYTES => self.line.extend(byte),
                Ok(1) => return Err(Stop::failed("that line is too long to be an answer")),
                Ok(_) if !self.line.is_empty() => return Ok(Some(self.take_line())),
                Ok(_) | Err(_) => return Err(Stop::EndOfInput),
            }
        }
        Ok(None)
    }

    fn check_signals(&mut self) -> Result {
        match self.signals.read_signal() {
            Ok(Some(_)) => Err(Stop::Interrupted),
            Ok(None) | Err(_) => Ok(()),
        }
    }
}
