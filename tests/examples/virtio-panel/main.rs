//! Virtio devices for QEMU, with an emulated panel behind them.
//!
//! Usage: `virtio-panel MODULE WIRING STEM`. `WIRING` is `gpio`, `backpack` (at 0x27) or `oled` (at
//! 0x3c, and dead until it is reset). It listens on `STEM.gpio` and, for those two, on `STEM.i2c`.
//! With `spi-s8` or `spi-st7920` the module is strapped for that serial mode, and the guest clocks
//! the bits out on the GPIO lines.
//!
//! The picture and counts are kept current in `STEM.glass` and `STEM.tally`. While `STEM.unplugged`
//! exists the panel is away, and while `STEM.stall` exists no GPIO request is answered.

mod files;
mod gpio;
mod i2c;

use std::path::{Path, PathBuf};
use std::sync::{Arc, RwLock};

use lcdbus_emulator::{BackpackPinout, Board, Bus, I2cBus, I2cDevice, Model, RealTime};
use vhost_user_backend::{VhostUserBackendMut, VhostUserDaemon, VringRwLock};
use vm_memory::{GuestMemoryAtomic, GuestMemoryMmap};

const VIRTIO_F_VERSION_1: u64 = 1 << 32;
const I2C_HERTZ: u32 = 100_000;

type Memory = GuestMemoryAtomic<GuestMemoryMmap>;

fn serve<D>(socket: &Path, device: impl FnOnce(Memory) -> D)
where
    D: VhostUserBackendMut<Bitmap = (), Vring = VringRwLock> + 'static,
{
    let memory = Memory::new(GuestMemoryMmap::new());
    let device = Arc::new(RwLock::new(device(memory.clone())));
    VhostUserDaemon::new("panel".to_owned(), device, memory).unwrap().serve(socket).unwrap();
}

fn main() {
    let [module, wiring, stem] = [1, 2, 3].map(|index| std::env::args().nth(index).unwrap());
    let stem = PathBuf::from(stem);

    let mut model = Model::named(&module).unwrap();
    let on_i2c = match wiring.as_str() {
        "backpack" => Some((0x27, I2cDevice::Pcf8574(BackpackPinout::named("common").unwrap()))),
        "oled" => {
            model.bus = Bus::I2c;
            model.needs_reset = true;
            Some((0x3c, I2cDevice::Controller))
        }
        "spi-s8" => {
            model.bus = Bus::S8;
            None
        }
        "spi-st7920" => {
            model.bus = Bus::Serial;
            None
        }
        _ => {
            // A line operation takes the guest far longer than an instruction takes the controller.
            model.busy_until_polled = true;
            None
        }
    };
    let board = Board::new(model, Arc::new(RealTime::default()), 0);

    std::thread::scope(|scope| {
        scope.spawn(|| files::keep_current(&board, &stem));
        if let Some((address, device)) = on_i2c {
            let bus = I2cBus::new(board.clone(), address, device, I2C_HERTZ);
            scope.spawn(|| {
                serve(&stem.with_extension("i2c"), |memory| i2c::Device::new(bus, memory))
            });
        }
        let chip = |memory| gpio::Device::new(board.clone(), stem.clone(), memory);
        serve(&stem.with_extension("gpio"), chip);
    });
}
