//! GPIO through gpio-cdev, which speaks the kernel's first character device interface.

use std::error::Error as _;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::time::Duration;

use gpio_cdev::{
    Chip, EventRequestFlags, EventType, LineEventHandle, LineRequestFlags, MultiLineHandle,
};

use super::locate::{GpioChip, LineInfo};
use super::{Edge, EdgeLine, Lines};
use crate::wiring::Bias;

fn io_error(error: gpio_cdev::Error) -> io::Error {
    let errno = error.source().and_then(|source| match source.downcast_ref::<io::Error>() {
        Some(error) => error.raw_os_error(),
        None => source.downcast_ref::<gpio_cdev_nix::Error>().map(|&errno| errno as i32),
    });
    errno.map_or_else(|| io::Error::other(error), io::Error::from_raw_os_error)
}

/// gpio-cdev has no names for the bias flags, but passes them on.
fn input_flags(bias: Bias) -> LineRequestFlags {
    const BIAS_PULL_UP: u32 = 1 << 5;
    const BIAS_PULL_DOWN: u32 = 1 << 6;
    const BIAS_DISABLE: u32 = 1 << 7;
    LineRequestFlags::INPUT
        | LineRequestFlags::from_bits_retain(match bias {
            Bias::PullUp => BIAS_PULL_UP,
            Bias::PullDown => BIAS_PULL_DOWN,
            Bias::None => BIAS_DISABLE,
        })
}

fn spread<const N: usize>(levels: u8) -> [u8; N] {
    std::array::from_fn(|line| levels.checked_shr(line as u32).unwrap_or(0) & 1)
}

/// Opens a chip. Gives `None` on a kernel that was built without this interface.
pub(super) fn open(path: &Path) -> io::Result<Option<Box<dyn GpioChip>>> {
    let mut chip = Chip::new(path).map_err(io_error)?;
    match chip.line(0) {
        // Such a kernel opens the chip, and then refuses a valid offset.
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(None),
        _ => Ok(Some(Box::new(chip))),
    }
}

impl GpioChip for Chip {
    fn label(&self) -> &str {
        Chip::label(self)
    }

    fn line_count(&self) -> u32 {
        self.num_lines()
    }

    fn line(&mut self, offset: u32) -> io::Result<LineInfo> {
        let info = self.get_line(offset).and_then(|line| line.info()).map_err(io_error)?;
        Ok(LineInfo {
            name: info.name().unwrap_or_default().to_owned(),
            consumer: info.is_kernel().then(|| info.consumer().unwrap_or_default().to_owned()),
        })
    }

    fn outputs(
        &mut self,
        offsets: &[u32],
        levels: u8,
        consumer: &str,
    ) -> io::Result<Box<dyn Lines>> {
        let levels: Vec<u8> = spread::<8>(levels).into_iter().take(offsets.len()).collect();
        let lines = self.get_lines(offsets).map_err(io_error)?;
        Ok(Box::new(lines.request(LineRequestFlags::OUTPUT, &levels, consumer).map_err(io_error)?))
    }

    fn edges(&mut self, offset: u32, bias: Bias, consumer: &str) -> io::Result<Box<dyn EdgeLine>> {
        let line = self.get_line(offset).map_err(io_error)?;
        Ok(Box::new(
            line.events(input_flags(bias), EventRequestFlags::BOTH_EDGES, consumer)
                .map_err(io_error)?,
        ))
    }
}

/// `struct gpiohandle_config` of `linux/gpio.h`.
#[repr(C)]
struct HandleConfig {
    flags: u32,
    default_values: [u8; 64],
    padding: [u32; 4],
}

/// gpio-cdev can change direction only by releasing the lines, which would let them float and
/// let another process take them. So this issues the kernel's own call (Linux 5.5 and later).
#[allow(unsafe_code)]
fn reconfigure(handle: &MultiLineHandle, flags: LineRequestFlags, levels: u8) -> io::Result<()> {
    const GPIOHANDLE_SET_CONFIG_IOCTL: nix::sys::ioctl::ioctl_num_type =
        nix::request_code_readwrite!(0xb4, 0x0a, size_of::<HandleConfig>());
    let mut config =
        HandleConfig { flags: flags.bits(), default_values: spread(levels), padding: [0; 4] };

    // SAFETY: the descriptor is an open line handle, and `config` has the layout and size that
    // the request number states. The kernel keeps no pointer to it.
    let result = unsafe {
        nix::libc::ioctl(handle.as_raw_fd(), GPIOHANDLE_SET_CONFIG_IOCTL, &raw mut config)
    };

    nix::errno::Errno::result(result)?;
    Ok(())
}

impl Lines for MultiLineHandle {
    fn write(&mut self, levels: u8) -> io::Result<()> {
        self.set_values(&spread::<8>(levels)[..self.num_lines()]).map_err(io_error)
    }

    fn read(&mut self) -> io::Result<u8> {
        Ok(self
            .get_values()
            .map_err(io_error)?
            .iter()
            .rev()
            .fold(0, |levels, level| levels << 1 | level & 1))
    }

    fn drive(&mut self, levels: u8) -> io::Result<()> {
        reconfigure(self, LineRequestFlags::OUTPUT, levels)
    }

    fn listen(&mut self, bias: Bias) -> io::Result<()> {
        reconfigure(self, input_flags(bias), 0)
    }
}

impl EdgeLine for LineEventHandle {
    fn is_high(&self) -> io::Result<bool> {
        Ok(self.get_value().map_err(io_error)? != 0)
    }

    fn next_edge(&mut self) -> io::Result<Edge> {
        let event = self.get_event().map_err(io_error)?;
        Ok(Edge {
            high: event.event_type() == EventType::RisingEdge,
            at: Duration::from_nanos(event.timestamp()),
        })
    }
}
