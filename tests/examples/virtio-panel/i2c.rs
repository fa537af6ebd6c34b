//! A virtio I2C adapter with one chip on it.

use std::io::{self, Read, Write};

use embedded_hal::i2c::I2c;
use lcdbus_emulator::I2cBus;
use vhost::vhost_user::{VhostUserProtocolFeatures, VhostUserVirtioFeatures};
use vhost_user_backend::{VhostUserBackendMut, VringRwLock, VringT};
use virtio_queue::QueueT;
use vm_memory::GuestAddressSpace;
use vmm_sys_util::epoll::EventSet;

use crate::{Memory, VIRTIO_F_VERSION_1};

const ZERO_LENGTH_REQUEST: u64 = 1 << 0;
const INDIRECT_DESCRIPTORS: u64 = 1 << 28;
const EVENT_INDEX: u64 = 1 << 29;

const HEADER_BYTES: usize = 8;
/// Another message of the same transfer follows, and must fail if this one does.
const FAIL_NEXT: u8 = 1 << 0;
const READ: u8 = 1 << 1;
const OK: u8 = 0;
const ERROR: u8 = 1;

pub struct Device {
    bus: I2cBus,
    memory: Memory,
    must_fail: bool,
}

impl Device {
    pub fn new(bus: I2cBus, memory: Memory) -> Self {
        Self { bus, memory, must_fail: false }
    }

    /// Carries out one message. The answer is `room` bytes long: any data, and then the status.
    fn answer(&mut self, request: &[u8], room: usize) -> Vec<u8> {
        let (header, written) = request.split_at(HEADER_BYTES);
        let address = header[0] >> 1;
        let flags = header[4];

        let mut answer = vec![0; room - 1];
        let has_worked = match flags & READ {
            _ if self.must_fail => false,
            READ => self.bus.read(address, &mut answer).is_ok(),
            _ => self.bus.write(address, written).is_ok(),
        };
        self.must_fail = !has_worked && flags & FAIL_NEXT != 0;

        answer.push(if has_worked { OK } else { ERROR });
        answer
    }

    fn serve_waiting_messages(&mut self, queue: &VringRwLock) -> io::Result<()> {
        let memory = self.memory.memory();
        loop {
            let Some(chain) = queue.get_mut().get_queue_mut().pop_descriptor_chain(memory.clone())
            else {
                return Ok(());
            };
            let mut request = Vec::new();
            chain.clone().reader(&memory).unwrap().read_to_end(&mut request)?;

            let mut writer = chain.clone().writer(&memory).unwrap();
            let answer = self.answer(&request, writer.available_bytes());
            writer.write_all(&answer)?;
            queue.add_used(chain.head_index(), answer.len() as u32).unwrap();
            queue.signal_used_queue()?;
        }
    }
}

impl VhostUserBackendMut for Device {
    type Bitmap = ();
    type Vring = VringRwLock;

    fn num_queues(&self) -> usize {
        1
    }

    fn max_queue_size(&self) -> usize {
        256
    }

    /// QEMU shows the guest the two features of the queue whatever this says.
    fn features(&self) -> u64 {
        let protocol = VhostUserVirtioFeatures::PROTOCOL_FEATURES.bits();
        VIRTIO_F_VERSION_1 | ZERO_LENGTH_REQUEST | INDIRECT_DESCRIPTORS | EVENT_INDEX | protocol
    }

    fn protocol_features(&self) -> VhostUserProtocolFeatures {
        VhostUserProtocolFeatures::MQ
    }

    fn set_event_idx(&mut self, _: bool) {}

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
        loop {
            self.serve_waiting_messages(&queues[0])?;
            let has_more = queues[0].enable_notification().unwrap();
            if !has_more {
                return Ok(());
            }
        }
    }
}
