//! A device on I2C.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use embedded_hal::i2c::I2c;
use linux_embedded_hal::I2cdev;
use nix::errno::Errno;
use nix::sys::stat::{major, minor};

use super::locate::cannot_open;
use super::{OpenError, Port};
use crate::wiring;

/// What a bus runs at unless something says otherwise.
pub const STANDARD_HERTZ: u32 = 100_000;
/// USB adapters refuse long writes: the CP2112 those over 61 bytes. This is an SMBus block.
const LONGEST_WRITE: usize = 32;

pub struct I2cPort<D> {
    pub bus: D,
    pub address: u8,
    pub hertz: u32,
}

fn failure_at<E: std::error::Error>(address: u8) -> impl Fn(E) -> io::Error {
    move |error| io::Error::other(format!("I2C address {address:#04x}: {error}"))
}

impl<D: I2c<Error: std::error::Error> + Send> Port for I2cPort<D> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bus.write(self.address, bytes).map_err(failure_at(self.address))
    }

    fn read_register(&mut self, register: u8) -> io::Result<u8> {
        let mut value = [0];
        self.bus
            .write_read(self.address, &[register], &mut value)
            .map_err(failure_at(self.address))?;
        Ok(value[0])
    }

    fn read(&mut self) -> io::Result<u8> {
        let mut value = [0];
        self.bus.read(self.address, &mut value).map_err(failure_at(self.address))?;
        Ok(value[0])
    }

    fn longest_transfer(&self) -> usize {
        LONGEST_WRITE
    }

    fn hertz(&self) -> u32 {
        self.hertz
    }
}

/// The folder in sysfs of the adapter behind a device file.
fn adapter_of(device: &Path) -> io::Result<PathBuf> {
    let number = fs::metadata(device)?.rdev();
    Path::new(&format!("/sys/dev/char/{}:{}/device", major(number), minor(number))).canonicalize()
}

/// The speed in the device tree. A channel of a multiplexer runs at that of an adapter above it.
fn clock_frequency(adapter: &Path) -> Option<u32> {
    let is_adapter = |folder: &&Path| {
        folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"i2c-"))
    };
    adapter.ancestors().filter(is_adapter).find_map(|folder| {
        let cell = fs::read(folder.join("of_node/clock-frequency")).ok()?;
        Some(u32::from_be_bytes(cell.try_into().ok()?)).filter(|&hertz| hertz > 0)
    })
}

/// Finds what would fail every write however the module is wired. A module that does not answer
/// is no failure here, since it may be plugged in later.
fn try_address(bus: &mut I2cdev, wiring: &wiring::I2c) -> Result<(), OpenError> {
    let (device, address) = (wiring.device.display(), wiring.address);
    if let Err(error) = bus.set_slave_address(address.into()) {
        let error = io::Error::from(error);
        return Err(match error.kind() {
            io::ErrorKind::ResourceBusy => OpenError::Unavailable(format!(
                "a kernel driver owns address {address:#04x} on {device} (i2cdetect shows UU); remove its overlay or unbind it, or give the module another address"
            )),
            _ => OpenError::Misconfigured(format!(
                "cannot choose an address on {device}: {error}; name an I2C bus, such as /dev/i2c-1"
            )),
        });
    }
    let is_unsupported = |error: linux_embedded_hal::I2CError| {
        use linux_embedded_hal::i2cdev::linux::LinuxI2CError;
        matches!(error.inner(), LinuxI2CError::Errno(errno) if *errno == Errno::EOPNOTSUPP as i32)
    };
    if bus.read(address, &mut [0]).is_err_and(is_unsupported) {
        return Err(OpenError::Misconfigured(format!(
            "{device} speaks only SMBus, and the module needs plain I2C; use another bus that `i2cdetect -l` lists as i2c, a USB adapter, or the i2c-gpio driver"
        )));
    }
    Ok(())
}

pub(super) fn open(wiring: &wiring::I2c) -> Result<Box<dyn Port>, OpenError> {
    let mut bus = I2cdev::new(&wiring.device)
        .map_err(|error| cannot_open(&wiring.device, "i2c.device", "i2c", &error.into()))?;
    try_address(&mut bus, wiring)?;
    let hertz = wiring.hertz.or_else(|| clock_frequency(&adapter_of(&wiring.device).ok()?));
    Ok(Box::new(I2cPort { bus, address: wiring.address, hertz: hertz.unwrap_or(STANDARD_HERTZ) }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_speed_comes_from_the_nearest_adapter_that_states_one() {
        let root = tempfile::tempdir().unwrap();
        let (adapter, channel) = (root.path().join("i2c-1"), root.path().join("i2c-1/i2c-22"));
        for folder in [root.path(), &adapter, &channel] {
            fs::create_dir_all(folder.join("of_node")).unwrap();
        }
        // A bus that the adapter hangs on has a clock too.
        fs::write(root.path().join("of_node/clock-frequency"), [1; 4]).unwrap();
        assert_eq!(clock_frequency(&channel), None);
        fs::write(adapter.join("of_node/clock-frequency"), [0x00, 0x06, 0x1a, 0x80]).unwrap();
        assert_eq!([&adapter, &channel].map(|folder| clock_frequency(folder)), [Some(400_000); 2]);
    }
}
