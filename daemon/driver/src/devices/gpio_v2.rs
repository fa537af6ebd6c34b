//! GPIO through gpiocdev, for kernels that have only the second character device interface.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use gpiocdev::line::{self, EdgeDetection, EdgeKind, Value, Values};
use gpiocdev::request::{Config, Request};

use super::locate::{GpioChip, LineInfo};
use super::{Edge, EdgeLine, Lines};
use crate::wiring::Bias;

/// The usual 16 are four detents of a dial, or one bouncing press.
const QUEUED_EDGES: u32 = 256;

fn io_error(error: gpiocdev::Error) -> io::Error {
    match error {
        gpiocdev::Error::Os(errno) | gpiocdev::Error::Uapi(_, gpiocdev_uapi::Error::Os(errno)) => {
            io::Error::from_raw_os_error(errno.0)
        }
        error => io::Error::other(error),
    }
}

fn values(offsets: &[u32], levels: u8) -> Values {
    offsets
        .iter()
        .enumerate()
        .map(|(bit, &offset)| (offset, Value::from(levels >> bit & 1)))
        .collect()
}

fn kernel_bias(bias: Bias) -> line::Bias {
    match bias {
        Bias::PullUp => line::Bias::PullUp,
        Bias::PullDown => line::Bias::PullDown,
        Bias::None => line::Bias::Disabled,
    }
}

struct Chip {
    chip: gpiocdev::Chip,
    info: gpiocdev::chip::Info,
}

pub(super) fn open(path: &Path) -> io::Result<Box<dyn GpioChip>> {
    let chip = gpiocdev::Chip::from_path(path).map_err(io_error)?;
    Ok(Box::new(Chip { info: chip.info().map_err(io_error)?, chip }))
}

impl GpioChip for Chip {
    fn label(&self) -> &str {
        &self.info.label
    }

    fn line_count(&self) -> u32 {
        self.info.num_lines
    }

    fn line(&mut self, offset: u32) -> io::Result<LineInfo> {
        let info = self.chip.line_info(offset).map_err(io_error)?;
        Ok(LineInfo { name: info.name, consumer: info.used.then_some(info.consumer) })
    }

    fn outputs(
        &mut self,
        offsets: &[u32],
        levels: u8,
        consumer: &str,
    ) -> io::Result<Box<dyn Lines>> {
        let request = Request::builder()
            .on_chip(self.chip.path())
            .with_consumer(consumer)
            .with_output_lines(&values(offsets, levels))
            .request()
            .map_err(io_error)?;
        Ok(Box::new(Group { request, offsets: offsets.to_vec() }))
    }

    fn edges(&mut self, offset: u32, bias: Bias, consumer: &str) -> io::Result<Box<dyn EdgeLine>> {
        let request = Request::builder()
            .on_chip(self.chip.path())
            .with_consumer(consumer)
            .with_line(offset)
            .as_input()
            .with_bias(kernel_bias(bias))
            .with_edge_detection(EdgeDetection::BothEdges)
            .with_kernel_event_buffer_size(QUEUED_EDGES)
            .request()
            .map_err(io_error)?;
        Ok(Box::new(Input(request)))
    }
}

struct Group {
    request: Request,
    offsets: Vec<u32>,
}

impl Lines for Group {
    fn write(&mut self, levels: u8) -> io::Result<()> {
        self.request.set_values(&values(&self.offsets, levels)).map_err(io_error)
    }

    fn read(&mut self) -> io::Result<u8> {
        let mut values = Values::from_offsets(&self.offsets);
        self.request.values(&mut values).map_err(io_error)?;
        let is_high = |&offset| values.get(offset) == Some(Value::Active);
        Ok(self
            .offsets
            .iter()
            .rev()
            .fold(0, |levels, offset| levels << 1 | u8::from(is_high(offset))))
    }

    fn drive(&mut self, levels: u8) -> io::Result<()> {
        self.request
            .reconfigure(Config::default().with_output_lines(&values(&self.offsets, levels)))
            .map_err(io_error)
    }

    fn listen(&mut self, bias: Bias) -> io::Result<()> {
        let mut config = Config::default();
        config.with_lines(&self.offsets).as_input().with_bias(kernel_bias(bias));
        self.request.reconfigure(&config).map_err(io_error)
    }
}

struct Input(Request);

impl AsFd for Input {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl EdgeLine for Input {
    fn is_high(&self) -> io::Result<bool> {
        Ok(self.0.lone_value().map_err(io_error)?.into())
    }

    fn next_edge(&mut self) -> io::Result<Edge> {
        // `read_edge_event` takes up to eight events from the kernel, and returns only the first.
        let mut one_event = vec![0; self.0.edge_event_u64_size()];
        let length = self.0.read_edge_events_into_slice(&mut one_event).map_err(io_error)?;
        let event = self.0.edge_event_from_slice(&one_event[..length]).map_err(io_error)?;
        Ok(Edge {
            high: event.kind == EdgeKind::Rising,
            at: Duration::from_nanos(event.timestamp_ns),
        })
    }
}
