//! A virtio GPIO device for QEMU, with an emulated panel on its lines.
//!
//! Usage: `virtio-gpio MODULE STEM`, to listen on `STEM.sock`. The lines are RS, R/W, E and D0 to
//! D7, named after the stem. The picture and counts are kept current in `STEM.glass` and
//! `STEM.tally`, and no request is answered while `STEM.stall` exists.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, RwLock};
use std::time::Duration;

use lcdbus_emulator::{Board, Model, Pull, RealTime, Violation, pin};
use vhost::vhost_user::{VhostUserProtocolFeatures, VhostUserVirtioFeatures};
use vhost_user_backend::{VhostUserBackendMut, VhostUserDaemon, VringRwLock, VringT};
use virtio_queue::QueueT;
use vm_memory::{GuestAddressSpace, GuestMemoryAtomic, GuestMemoryMmap};
use vmm_sys_util::epoll::EventSet;

const PINS: [u16; 11] = [pin::RS, pin::RW, pin::E, 1, 2, 4, 8, 16, 32, 64, 128];
const VIRTIO_F_VERSION_1: u64 = 1 << 32;

const GET_NAMES: u16 = 1;
const GET_DIRECTION: u16 = 2;
const SET_DIRECTION: u16 = 3;
const GET_VALUE: u16 = 4;
const SET_VALUE: u16 = 5;
const OUTPUT: u8 = 1;
const INPUT: u8 = 2;
const OK: u8 = 0;
const ERROR: u8 = 1;

#[derive(Clone, Copy, Default)]
struct Line {
    is_output: bool,
    /// The guest sets the level before the direction.
    high: bool,
}

struct Device {
    board: Board,
    stem: PathBuf,
    lines: [Line; PINS.len()],
    memory: GuestMemoryAtomic<GuestMemoryMmap>,
}

impl Device {
    fn names(&self) -> Vec<u8> {
        (0..PINS.len())
            .flat_map(|line| {
                format!("{}{line}\0", self.stem.file_name().unwrap().display()).into_bytes()
            })
            .collect()
    }

    fn answer(&mut self, kind: u16, offset: usize, value: u8) -> Vec<u8> {
        while self.stem.with_extension("stall").exists() {
            std::thread::sleep(Duration::from_millis(100));
        }
        let (line, board, pin) = (&mut self.lines[offset], &self.board, PINS[offset]);
        match kind {
            GET_NAMES => return [vec![OK], self.names()].concat(),
            GET_DIRECTION => return vec![OK, if line.is_output { OUTPUT } else { INPUT }],
            GET_VALUE => return vec![OK, u8::from(board.sample(pin).unwrap() != 0)],
            SET_DIRECTION => line.is_output = value == OUTPUT,
            SET_VALUE => line.high = value != 0,
            _ => return vec![ERROR, 0],
        }
        if line.is_output {
            board.drive(pin, if line.high { pin } else { 0 })
        } else {
            board.release(pin, Pull::AsIs)
        }
        .unwrap();
        vec![OK, 0]
    }
}

impl VhostUserBackendMut for Device {
    type Bitmap = ();
    type Vring = VringRwLock;

    fn num_queues(&self) -> usize {
        2
    }

    fn max_queue_size(&self) -> usize {
        256
    }

    fn features(&self) -> u64 {
        VIRTIO_F_VERSION_1 | VhostUserVirtioFeatures::PROTOCOL_FEATURES.bits()
    }

    fn protocol_features(&self) -> VhostUserProtocolFeatures {
        VhostUserProtocolFeatures::MQ
            | VhostUserProtocolFeatures::CONFIG
            | VhostUserProtocolFeatures::REPLY_ACK
    }

    fn set_event_idx(&mut self, _: bool) {}

    fn get_config(&self, offset: u32, size: u32) -> Vec<u8> {
        [PINS.len() as u32, self.names().len() as u32]
            .into_iter()
            .flat_map(u32::to_le_bytes)
            .skip(offset as usize)
            .take(size as usize)
            .collect()
    }

    fn update_memory(&mut self, memory: GuestMemoryAtomic<GuestMemoryMmap>) -> io::Result<()> {
        self.memory = memory;
        Ok(())
    }

    fn handle_event(
        &mut self,
        _: u16,
        _: EventSet,
        queues: &[VringRwLock],
        _: usize,
    ) -> io::Result<()> {
        let (memory, queue) = (self.memory.memory(), &queues[0]);
        loop {
            let Some(chain) = queue.get_mut().get_queue_mut().pop_descriptor_chain(memory.clone())
            else {
                return Ok(());
            };
            let mut request = [0; 8];
            chain.clone().reader(&memory).unwrap().read_exact(&mut request)?;
            let answer = self.answer(request[0].into(), request[2].into(), request[4]);
            chain.clone().writer(&memory).unwrap().write_all(&answer)?;
            queue.add_used(chain.head_index(), answer.len() as u32).unwrap();
            queue.signal_used_queue()?;
        }
    }
}

fn replace(file: &Path, text: &str) {
    if std::fs::read_to_string(file).is_ok_and(|old| old == text) {
        return;
    }
    let partial = file.with_extension("partial");
    std::fs::write(&partial, text).unwrap();
    std::fs::rename(partial, file).unwrap();
}

fn report(board: &Board, file: &Path) {
    let mut violations: Vec<Violation> = Vec::new();
    loop {
        let (glass, tally) = (board.glass(), board.tally());
        violations.extend(board.take_violations());
        let picture = if glass.has_cells {
            glass.text(|_| '#').join("\n")
        } else {
            format!("{:?}", glass.picture()).trim_start().to_owned()
        };
        replace(&file.with_extension("glass"), &(picture + "\n"));
        let counts = format!(
            "line-operations {}\nbusy-answers {}\nclears {}\nviolations {}\nlatest {:?}\n",
            tally.line_operations,
            tally.busy_answers,
            tally.clears,
            violations.len(),
            violations.last()
        );
        replace(&file.with_extension("tally"), &counts);
        std::thread::sleep(Duration::from_millis(100));
    }
}

fn main() {
    let [module, stem] = [1, 2].map(|index| std::env::args().nth(index).unwrap());
    let (mut model, stem) = (Model::named(&module).unwrap(), PathBuf::from(stem));
    // A line operation takes the guest far longer than an instruction takes the controller.
    model.busy_until_polled = true;
    let board = Board::new(model, Arc::new(RealTime::default()), 0);
    let memory = GuestMemoryAtomic::new(GuestMemoryMmap::new());
    let device = Device {
        board: board.clone(),
        stem: stem.clone(),
        lines: Default::default(),
        memory: memory.clone(),
    };
    let socket = stem.with_extension("sock");
    std::thread::spawn(move || report(&board, &stem));
    VhostUserDaemon::new(module, Arc::new(RwLock::new(device)), memory)
        .unwrap()
        .serve(socket)
        .unwrap();
}
