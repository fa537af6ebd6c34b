//! The buttons of Adafruit's plate, as lines with edges. It has no interrupt line, so a thread
//! polls them for as long as any is held open.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixDatagram;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use super::{Edge, EdgeLine, OpenError, Port};
use crate::transport::read_plate_buttons;

#[derive(Default)]
struct Buttons {
    down: AtomicU8,
    /// The far end of each line, with its bit.
    listeners: Mutex<Vec<(u8, UnixDatagram)>>,
}

#[derive(Clone)]
pub struct Plate(Arc<Buttons>);

fn poll(mut port: Box<dyn Port>, buttons: &Weak<Buttons>) {
    let began = Instant::now();
    while let Some(buttons) = buttons.upgrade() {
        // A plate that is away has no button down, and the writer reports its absence.
        let down = read_plate_buttons(port.as_mut()).ok().flatten().unwrap_or(0);
        let changed = down ^ buttons.down.swap(down, Ordering::Relaxed);
        for (mask, socket) in &*buttons.listeners.lock().unwrap_or_else(PoisonError::into_inner) {
            if changed & mask != 0 {
                // If the queue is full, the level puts the listener right.
                let _ = Edge { high: down & mask == 0, at: began.elapsed() }.send(socket);
            }
        }
        drop(buttons);
        std::thread::sleep(Plate::POLL_INTERVAL);
    }
}

fn unavailable(error: io::Error) -> OpenError {
    OpenError::Unavailable(format!("cannot poll the plate's buttons: {error}"))
}

impl Plate {
    /// Shorter than the quickest tap.
    pub const POLL_INTERVAL: Duration = Duration::from_millis(30);

    pub fn start(port: Box<dyn Port>) -> Result<Self, OpenError> {
        let buttons = Arc::<Buttons>::default();
        let polled = Arc::downgrade(&buttons);
        let thread = std::thread::Builder::new().name("buttons".to_owned());
        thread.spawn(move || poll(port, &polled)).map_err(unavailable)?;
        Ok(Self(buttons))
    }

    /// The line is low while the button is down.
    pub fn button(&self, bit: u32) -> Result<Box<dyn EdgeLine>, OpenError> {
        let (socket, far_end) = UnixDatagram::pair().map_err(unavailable)?;
        for end in [&socket, &far_end] {
            end.set_nonblocking(true).map_err(unavailable)?;
        }
        let mask = 1 << bit;
        self.0.listeners.lock().unwrap_or_else(PoisonError::into_inner).push((mask, far_end));
        Ok(Box::new(Button { plate: self.clone(), mask, socket }))
    }
}

struct Button {
    plate: Plate,
    mask: u8,
    socket: UnixDatagram,
}

impl AsFd for Button {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

impl EdgeLine for Button {
    fn is_high(&self) -> io::Result<bool> {
        Ok(self.plate.0.down.load(Ordering::Relaxed) & self.mask == 0)
    }

    fn next_edge(&mut self) -> io::Result<Edge> {
        Edge::receive(&self.socket)
    }
}
