//! For `--setup`: finds out which key of a device the user means.

use std::io;

use evdev::raw_stream::RawDevice;

use super::list::{device_of, news};
use super::nodes::Node;
use super::reader::next_batch;
use super::{Code, Device};

pub struct Learner(Node);

/// Nobody else hears the device meanwhile, so a power key does not switch the machine off.
pub struct Listening(RawDevice);

impl Learner {
    pub fn all() -> Vec<Self> {
        Node::all().into_iter().map(Self).collect()
    }

    pub fn device(&self) -> Device {
        device_of(&self.0)
    }

    pub fn listen(&self) -> io::Result<Listening> {
        let mut device = self.0.open()?;
        device.grab()?;
        Ok(Listening(device))
    }
}

impl Listening {
    /// A key that has been pressed or a dial that has been turned, if there is one.
    pub fn next_code(&mut self) -> Option<Code> {
        let events = next_batch(&mut self.0).unwrap_or_default();
        events.into_iter().find_map(|event| news(event, &mut Vec::new()))
    }
}
