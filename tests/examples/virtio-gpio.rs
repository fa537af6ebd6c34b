//! A virtio GPIO device for QEMU, with two emulated panels on its lines.
//!
//! Usage: `virtio-gpio SOCKET FOLDER`. Each panel has 16 lines: RS, R/W, E, then D0 to D7. Its
//! picture and counts are kept current in `FOLDER/NAME.glass` and `FOLDER/NAME.tally`.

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

const PANELS: [(&str, &str); 2] = [("cells", "AGM2004A-802"), ("dots", "AMG12832AR-B-Y6WFDY")];
const LINES_PER_PANEL: usize = 16;
const LINES: usize = PANELS.len() * LINES_PER_PANEL;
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
    boards: Vec<Board>,
    lines: [Line; LINES],
    memory: GuestMemoryAtomic<GuestMemoryMmap>,
}

fn names() -> Vec<u8> {
    (0..LINES).flat_map(|line| format!("GPIO{line}\0").into_bytes()).collect()
}

impl Device {
    fn answer(&mut self, kind: u16, offset: usize, value: u8) -> Vec<u8> {
        let (line, board) = (&mut self.lines[offset], &self.boards[offset / LINES_PER_PANEL]);
        let pin = [pin::RS, pin::RW, pin::E, 1, 2, 4, 8, 16, 32, 64, 128]
            .get(offset % LINES_PER_PANEL)
            .copied()
            .unwrap_or(0);
        match kind {
            GET_NAMES => return [vec![OK], names()].concat(),
            GET_DIRECTION => return vec![OK, if line.is_output { OUTPUT } else { INPUT }],
            GET_VALUE => return vec![OK, u8::from(board.sample().unwrap() & pin != 0)],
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
        [LINES as u32, names().len() as u32]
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
    let [socket, folder] =
        [1, 2].map(|index| PathBuf::from(std::env::args_os().nth(index).unwrap()));
    let boards = PANELS.map(|(name, module)| {
        let mut model = Model::named(module).unwrap();
        // A line operation takes the guest far longer than an instruction takes the controller.
        model.busy_until_polled = name == "cells";
        let (board, file) =
            (Board::new(model, Arc::new(RealTime::default()), 0), folder.join(name));
        let reported = board.clone();
        std::thread::spawn(move || report(&reported, &file));
        board
    });
    let memory = GuestMemoryAtomic::new(GuestMemoryMmap::new());
    let device =
        Device { boards: boards.to_vec(), lines: [Line::default(); LINES], memory: memory.clone() };
    VhostUserDaemon::new("gpio".to_owned(), Arc::new(RwLock::new(device)), memory)
        .unwrap()
        .serve(socket)
        .unwrap();
}
