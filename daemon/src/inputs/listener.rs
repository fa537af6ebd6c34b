//! Follows the input devices of a display as they come and go.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use tracing::{info, warn};

use super::nodes::{self, Node};
use super::reader::Reader;
use super::{Device, InputKey};
use crate::display::Display;
use crate::folders::FolderWatch;

/// Udev takes a moment to give a new device its owner and links, so an error is logged only if it lasts.
const SETTLING: Duration = Duration::from_secs(2);

/// Why a configured device cannot be used.
#[derive(Clone, PartialEq)]
struct DeviceError {
    device: Device,
    /// What is wrong, with the remedy.
    message: String,
}

struct Listener {
    keys: Vec<InputKey>,
    display: Arc<Display>,
    readers: Vec<Reader>,
    logged_errors: Vec<DeviceError>,
}

fn explain(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => {
            "is not there; its keys will work when it is. `lcdbusd --list-inputs` names those that are".to_owned()
        }
        io::ErrorKind::PermissionDenied => format!(
            "cannot be opened: {error}; run `lcdbusd --grant USER` as root, as the packaged service does at each start and reload"
        ),
        io::ErrorKind::ResourceBusy => {
            "has been grabbed by another program; its keys will work when that lets go".to_owned()
        }
        _ => format!("cannot be read: {error}; plug it in again"),
    }
}

impl Listener {
    fn keys_on(&self, node: &Node) -> Vec<InputKey> {
        self.keys.iter().filter(|key| key.device.is(node)).cloned().collect()
    }

    /// The configured devices. One that has several keys is listed once.
    fn devices(&self) -> Vec<Device> {
        let mut devices = Vec::new();
        for key in &self.keys {
            if !devices.contains(&key.device) {
                devices.push(key.device.clone());
            }
        }
        devices
    }

    fn open(&mut self, node: &Node) -> io::Result<()> {
        if self.readers.iter().all(|reader| reader.node != *node) {
            self.readers.push(Reader::open(node, self.keys_on(node), self.display.clone())?);
        }
        self.readers.iter_mut().filter(|reader| reader.node == *node).try_for_each(Reader::grab)
    }

    /// Opens the configured devices that are there, and no others.
    fn scan(&mut self) -> Vec<DeviceError> {
        // A link that has appeared or gone changes which keys a device has.
        let mut readers = std::mem::take(&mut self.readers);
        readers.retain(|reader| reader.keys == self.keys_on(&reader.node));
        self.readers = readers;

        let nodes = Node::all();
        let mut errors = Vec::new();
        for device in self.devices() {
            let found = nodes.iter().filter(|node| device.is(node));
            let results: Vec<_> = found.map(|node| self.open(node)).collect();

            let error = if results.is_empty() {
                Some(io::ErrorKind::NotFound.into())
            } else {
                results.into_iter().find_map(Result::err)
            };
            if let Some(error) = error {
                errors.push(DeviceError { device, message: explain(&error) });
            }
        }
        errors
    }

    fn log(&mut self, errors: Vec<DeviceError>) {
        let name = &self.display.name;
        for error in &errors {
            if !self.logged_errors.contains(error) {
                warn!(display = name, "the input device {} {}", error.device, error.message);
            }
        }

        for DeviceError { device, .. } in &self.logged_errors {
            let still_fails = errors.iter().any(|error| error.device == *device);
            if !still_fails {
                info!(display = name, "the input device {device} works now");
            }
        }
        self.logged_errors = errors;
    }

    /// Returns when a device has events, or a press is due to become long.
    async fn ready(&self) {
        let any_event = std::future::poll_fn(|context| {
            let is_ready = |reader: &Reader| reader.readiness.poll(context).is_ready();
            if self.readers.iter().any(is_ready) { Poll::Ready(()) } else { Poll::Pending }
        });
        let due = self.readers.iter().filter_map(Reader::due).min();

        tokio::select! {
            () = any_event => {}
            () = self.display.timeline.sleep_until(due) => {}
        }
    }

    /// Reads from each device once, and drops any that has gone. Says whether more may be waiting.
    fn read_each(&mut self) -> bool {
        let mut has_more = false;
        for mut reader in std::mem::take(&mut self.readers) {
            match reader.read() {
                Ok(true) => has_more = true,
                Ok(false) => {}
                Err(_) => continue,
            }
            self.readers.push(reader);
        }
        has_more
    }

    /// Reads all that is waiting, and says whether every device is still there.
    async fn read(&mut self) -> bool {
        let count = self.readers.len();
        loop {
            let has_more = self.read_each();
            // A device that floods must not hold up the bus.
            tokio::task::yield_now().await;

            if !has_more {
                return self.readers.len() == count;
            }
        }
    }

    /// Works the keys until the devices may have changed.
    async fn serve(&mut self, folders: &FolderWatch, errors: Vec<DeviceError>) {
        let timeline = self.display.timeline;
        let mut log_at = (errors != self.logged_errors).then(|| timeline.now() + SETTLING);

        loop {
            tokio::select! {
                () = folders.changed() => return,
                () = self.ready() => {
                    let are_all_there = self.read().await;
                    if !are_all_there {
                        return;
                    }
                }
                () = timeline.sleep_until(log_at) => {
                    log_at = None;
                    self.log(errors.clone());
                }
            }
        }
    }
}

/// Runs for good, and sleeps while no key is touched and no device comes or goes.
pub async fn listen(keys: Vec<InputKey>, display: Arc<Display>) {
    let mut listener = Listener { keys, display, readers: Vec::new(), logged_errors: Vec::new() };
    let mut folders: Vec<PathBuf> =
        listener.devices().iter().map(|device| device.folder().into()).collect();
    folders.push(nodes::FOLDER.into());

    loop {
        let watch = FolderWatch::for_devices(&folders);
        let errors = listener.scan();
        listener.serve(&watch, errors).await;
    }
}
