//! A virtio GPIO chip. Its lines are RS, R/W, E, D0 to D7, reset, select and a spare, named after
//! the stem.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use lcdbus_emulator::{Board, Pull, pin};
use vhost::vhost_user::{VhostUserProtocolFeatures, VhostUserVirtioFeatures};
use vhost_user_backend::{VhostUserBackendMut, VringRwLock, VringT};
use virtio_queue::QueueT;
use vm_memory::GuestAddressSpace;
use vmm_sys_util::epoll::EventSet;

use crate::{Memory, VIRTIO_F_VERSION_1};

const NOT_CONNECTED: u16 = 0;
pub const PINS: [u16; 14] =
    [pin::RS, pin::RW, pin::E, 1, 2, 4, 8, 16, 32, 64, 128, pin::RST, pin::CS, NOT_CONNECTED];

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

pub struct Device {
    board: Board,
    stem: PathBuf,
    lines: [Line; PINS.len()],
    memory: Memory,
}

impl Device {
    pub fn new(board: Board, stem: PathBuf, memory: Memory) -> Self {
        Self { board, stem, lines: Default::default(), memory }
    }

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

        let line = &mut self.lines[offset];
        let board = &self.board;
        let pin = PINS[offset];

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

    fn update_memory(&mut self, memory: Memory) -> io::Result<()> {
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
        let memory = self.memory.memory();
        let queue = &queues[0];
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
