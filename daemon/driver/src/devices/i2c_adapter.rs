//! An I2C adapter of the kernel.

use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use embedded_hal::i2c::{self, ErrorKind, ErrorType, I2c, Operation};
use linux_embedded_hal::I2cdev;
use linux_embedded_hal::i2cdev::core::{I2CDevice, I2CMessage, I2CTransfer};
use linux_embedded_hal::i2cdev::linux::LinuxI2CMessage;
use nix::libc::c_ulong;
use nix::sys::stat::{major, minor};

use super::locate::cannot_open;
use super::{I2cPort, OpenError, Port, STANDARD_HERTZ};
use crate::wiring;

const I2C_FUNCS: u32 = 0x0705;
const I2C_FUNC_I2C: c_ulong = 0x1;
const I2C_FUNC_SMBUS_QUICK: c_ulong = 0x1_0000;

#[allow(unsafe_code)]
mod ioctl {
    nix::ioctl_read_bad!(read_functions, super::I2C_FUNCS, nix::libc::c_ulong);
}

#[derive(Debug, thiserror::Error)]
enum TransferError {
    #[error(transparent)]
    Failed(#[from] io::Error),
    #[error("no acknowledge")]
    Incomplete,
}

impl i2c::Error for TransferError {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Other
    }
}

/// An adapter whose address has been chosen. Some adapters report a failure only by counting fewer
/// messages than they were given, which [`I2cdev`] by itself takes for success.
struct Adapter(I2cdev);

impl ErrorType for Adapter {
    type Error = TransferError;
}

impl I2c for Adapter {
    fn transaction(&mut self, _: u8, operations: &mut [Operation]) -> Result<(), TransferError> {
        if let [Operation::Write([])] = operations {
            return Ok(self.0.smbus_write_quick(false).map_err(io::Error::from)?);
        }

        let mut messages = Vec::new();
        for operation in operations {
            messages.push(match operation {
                Operation::Write(bytes) => LinuxI2CMessage::write(bytes),
                Operation::Read(bytes) => LinuxI2CMessage::read(bytes),
            });
        }

        let done = self.0.transfer(&mut messages).map_err(io::Error::from)?;
        if done as usize == messages.len() { Ok(()) } else { Err(TransferError::Incomplete) }
    }
}

/// What the adapter can do, as `I2C_FUNC_` bits. Asking puts nothing on the bus.
#[allow(unsafe_code)]
fn functions(bus: &I2cdev) -> io::Result<c_ulong> {
    let mut functions = 0;
    // SAFETY: the descriptor is open, and this request writes one `unsigned long` to the pointer.
    unsafe { ioctl::read_functions(bus.as_raw_fd(), &mut functions) }?;
    Ok(functions)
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

fn not_an_adapter(device: &Path, error: &io::Error) -> OpenError {
    OpenError::Misconfigured(format!(
        "cannot use {} for I2C: {error}; name an I2C bus, such as /dev/i2c-1",
        device.display()
    ))
}

fn choose_address(bus: &mut I2cdev, wiring: &wiring::I2c) -> Result<(), OpenError> {
    let wiring::I2c { device, address, .. } = wiring;
    match bus.set_slave_address((*address).into()).map_err(io::Error::from) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::ResourceBusy => {
            Err(OpenError::Unavailable(format!(
                "a kernel driver owns address {address:#04x} on {} (i2cdetect shows UU); remove its overlay or unbind it, or give the module another address",
                device.display()
            )))
        }
        Err(error) => Err(not_an_adapter(device, &error)),
    }
}

/// Opens the adapter, and sends nothing. A module that is absent may be plugged in later.
pub(super) fn open(wiring: &wiring::I2c) -> Result<Box<dyn Port>, OpenError> {
    let device = &wiring.device;
    let mut bus = I2cdev::new(device)
        .map_err(|error| cannot_open(device, "i2c.device", "i2c", &error.into()))?;
    choose_address(&mut bus, wiring)?;

    let functions = functions(&bus).map_err(|error| not_an_adapter(device, &error))?;
    if functions & I2C_FUNC_I2C == 0 {
        return Err(OpenError::Misconfigured(format!(
            "{} speaks only SMBus, and the module needs plain I2C; use another bus that `i2cdetect -l` lists as i2c, a USB adapter, or the i2c-gpio driver",
            device.display()
        )));
    }

    let hertz = wiring.hertz.or_else(|| clock_frequency(&adapter_of(device).ok()?));
    Ok(Box::new(I2cPort {
        bus: Adapter(bus),
        address: wiring.address,
        hertz: hertz.unwrap_or(STANDARD_HERTZ),
        takes_empty_writes: functions & I2C_FUNC_SMBUS_QUICK != 0,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_speed_comes_from_the_nearest_adapter_that_states_one() {
        let root = tempfile::tempdir().unwrap();
        let adapter = root.path().join("i2c-1");
        let channel = root.path().join("i2c-1/i2c-22");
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
