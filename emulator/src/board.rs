//! The host's side of the pins: GPIO lines, straps, and the faults that strike them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::chip::Access;
use crate::fault::Fault;
use crate::glass::Glass;
use crate::model::Model;
use crate::panel::Panel;
use crate::pin::{self, Pins};
use crate::record::{Tally, Violation};
use crate::time::{MICROSECOND, Nanos, Time};
use crate::wires::{Arrival, Transit};

/// The bias on a line that the host does not drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    /// Whatever the board does by itself.
    AsIs,
    /// None: the line keeps its charge.
    Off,
}

/// Why a GPIO, I2C or SPI call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BusError {
    #[error("the device is gone")]
    Gone,
    #[error("no acknowledge")]
    NoAcknowledge,
    #[error("the transfer is too long")]
    TransferTooLong,
    #[error("not supported")]
    Unsupported,
}

type Observer = Box<dyn FnMut(&Panel) + Send>;

pub(crate) struct Bench {
    pub panel: Panel,
    host: Pins,
    /// `None` on ideal wires.
    transit: Option<Transit>,
    /// Pins tied to a level, whatever the host does.
    straps: Pins,
    pull: Pull,
    floats_high: bool,
    bus_gone: bool,
    /// Counts the times that the bus has gone, to tell dead handles from live ones.
    generation: u64,
    scheduled: Option<(u64, Fault)>,
    struck_at: Option<Nanos>,
    observer: Option<Observer>,
    /// Lets a chip on the module tell that it has lost its state.
    pub power_losses: u64,
}

impl Bench {
    fn pins(&self) -> Pins {
        let Pins { levels, driven } = self.straps;
        Pins {
            levels: self.host.levels & !driven | levels & driven,
            driven: self.host.driven | driven,
        }
    }

    pub fn assume(&mut self, mask: u16, pins: Pins) {
        self.host.set(mask, pins);
        let pins = self.pins();
        self.panel.assume(pins);
    }

    /// A GPIO call changes the pins in `mask`.
    fn launch(&mut self, now: Nanos, mask: u16, pins: Pins) {
        match &mut self.transit {
            Some(transit) => transit.launch(now, mask, pins),
            None => self.edge(now, mask, pins),
        }
        self.catch_up(now);
    }

    /// Lets the changes that are under way arrive, as far as they do by `time`.
    pub fn catch_up(&mut self, time: Nanos) {
        while let Some(Arrival { at, mask, pins }) =
            self.transit.as_mut().and_then(|transit| transit.next_arrival(time))
        {
            self.edge(at, mask, pins);
        }
    }

    /// The levels at the GPIO chip.
    fn sample(&mut self, now: Nanos, mask: u16) -> u16 {
        // The module drives only the data pins, so reading the others is no read of the module.
        if mask & pin::DATA == 0 {
            return self.host.levels;
        }

        let left_module = now.saturating_sub(self.transit.as_ref().map_or(0, Transit::way_back));
        self.catch_up(left_module);
        let host = self.pins();
        let module = self.panel.sample(left_module);

        let floating = match (self.pull, self.floats_high) {
            (Pull::Off, _) => host.levels,
            (Pull::AsIs, true) => u16::MAX,
            (Pull::AsIs, false) => 0,
        };

        let outside = module.levels & module.driven | floating & !module.driven;
        host.levels & host.driven | outside & !host.driven
    }

    /// Changes what the host does to the pins in `mask`.
    pub fn edge(&mut self, now: Nanos, mask: u16, pins: Pins) {
        self.step(now, |bench| {
            bench.host.set(mask, pins);
            let pins = bench.pins();
            bench.panel.drive(now, pins);
        });
    }

    /// A byte reaches a controller that is itself on I2C. For faults, it counts as one edge.
    pub fn deliver(&mut self, access: Access, byte: u8) {
        self.step(access.now, |bench| bench.panel.receive(access, byte));
    }

    fn step(&mut self, now: Nanos, act: impl FnOnce(&mut Self)) {
        match self.scheduled {
            Some((0, fault)) => self.strike(now, fault),
            Some((edges, fault)) => self.scheduled = Some((edges - 1, fault)),
            None => {}
        }

        let executed = |tally: Tally| tally.instructions + tally.data_writes;
        let before = executed(self.panel.tally());
        act(self);

        if let Some(observer) = &mut self.observer
            && executed(self.panel.tally()) != before
        {
            observer(&self.panel);
        }
    }

    fn strike(&mut self, now: Nanos, fault: Fault) {
        self.scheduled = None;
        self.struck_at = Some(now);
        match fault {
            Fault::BusGone => (self.bus_gone, self.generation) = (true, self.generation + 1),
            Fault::Unplugged { floats_high } => {
                self.floats_high = floats_high;
                self.power_losses += 1;
            }
            Fault::PowerCycle => self.power_losses += 1,
            _ => {}
        }
        self.panel.suffer(now, fault);
    }
}

/// A handle on a panel and the lines that lead to it. Clones share the panel.
#[derive(Clone)]
pub struct Board {
    bench: Arc<Mutex<Bench>>,
    pub(crate) time: Arc<dyn Time>,
    line_cost: Nanos,
    generation: u64,
}

impl Board {
    /// Each line operation takes `line_cost`, and its edge comes at the end.
    pub fn new(model: Model, time: Arc<dyn Time>, line_cost: Nanos) -> Self {
        let bench = Bench {
            transit: Transit::new(model.wires, model.seed),
            panel: Panel::new(model),
            host: Pins::default(),
            straps: Pins::default(),
            pull: Pull::AsIs,
            floats_high: false,
            bus_gone: false,
            generation: 0,
            scheduled: None,
            struck_at: None,
            observer: None,
            power_losses: 0,
        };
        Self { bench: Arc::new(Mutex::new(bench)), time, line_cost, generation: 0 }
    }

    pub(crate) fn bench(&self) -> MutexGuard<'_, Bench> {
        self.bench.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The bench once every line has settled, as someone who looks at it finds it.
    fn settled_bench(&self) -> MutexGuard<'_, Bench> {
        let mut bench = self.bench();
        bench.catch_up(Nanos::MAX);
        bench
    }

    pub(crate) fn live_bench(&self) -> Result<MutexGuard<'_, Bench>, BusError> {
        Some(self.bench()).filter(|bench| bench.generation == self.generation).ok_or(BusError::Gone)
    }

    /// Opens the device anew, as a driver must after [`Fault::BusGone`].
    pub fn open(&self) -> Result<Self, BusError> {
        let bench = self.bench();
        if bench.bus_gone {
            Err(BusError::Gone)
        } else {
            Ok(Self { generation: bench.generation, ..self.clone() })
        }
    }

    /// Runs one line operation. The emulator's own work is done within the modelled cost.
    fn operate<T>(&self, operation: impl FnOnce(&mut Bench, Nanos) -> T) -> Result<T, BusError> {
        let done = self.time.now() + self.line_cost;
        let result = {
            let mut bench = self.live_bench()?;
            bench.panel.record.tally.line_operations += 1;
            operation(&mut bench, done)
        };
        self.time.wait_until(done);
        Ok(result)
    }

    /// Waits for the end of an I2C or SPI transfer. As the Raspberry Pi's SPI driver does, it polls
    /// for a short one and sleeps through any other.
    pub(crate) fn await_transfer(&self, end: Nanos) {
        const MAX_POLLED: Nanos = 30 * MICROSECOND;
        if end > self.time.now() + MAX_POLLED {
            self.time.sleep_until(end);
        } else {
            self.time.wait_until(end);
        }
    }

    /// Makes the pins in `mask` outputs with these levels.
    pub fn drive(&self, mask: u16, levels: u16) -> Result<(), BusError> {
        self.operate(|bench, now| bench.launch(now, mask, Pins { levels, driven: mask }))
    }

    /// Makes the pins in `mask` inputs.
    pub fn release(&self, mask: u16, pull: Pull) -> Result<(), BusError> {
        self.operate(|bench, now| {
            bench.pull = pull;
            bench.launch(now, mask, Pins::default());
        })
    }

    /// The levels on the pins in `mask`. A read does not overtake posted writes, so it waits for them.
    pub fn sample(&self, mask: u16) -> Result<u16, BusError> {
        let (levels, sampled) = self.operate(|bench, now| {
            let sampled = bench.transit.as_mut().map_or(now, |transit| transit.cross_link(now));
            (bench.sample(sampled, mask) & mask, sampled)
        })?;
        self.time.wait_until(sampled);
        Ok(levels)
    }

    /// Ties the pins in `mask` to these levels, as if they had always been so.
    pub fn strap(&self, mask: u16, levels: u16) {
        let mut bench = self.bench();
        bench.straps = Pins {
            levels: bench.straps.levels & !mask | levels & mask,
            driven: bench.straps.driven | mask,
        };
        bench.assume(0, Pins::default());
    }

    /// What the host is doing to the pins.
    pub fn host_pins(&self) -> Pins {
        self.settled_bench().host
    }

    pub fn strike(&self, fault: Fault) {
        self.settled_bench().strike(self.time.now(), fault);
    }

    /// Strikes once `edges` more changes have come on the pins.
    pub fn strike_after(&self, edges: u64, fault: Fault) {
        let mut bench = self.bench();
        (bench.scheduled, bench.struck_at) = (Some((edges, fault)), None);
    }

    /// When the latest fault struck, unless one is still waiting for its edge.
    pub fn struck_at(&self) -> Option<Nanos> {
        self.bench().struck_at
    }

    /// Ends the faults that last.
    pub fn heal(&self) {
        let mut bench = self.bench();
        bench.bus_gone = false;
        bench.panel.heal(self.time.now());
    }

    /// Calls `observer` after each byte that a controller carries out.
    pub fn observe(&self, observer: impl FnMut(&Panel) + Send + 'static) {
        self.bench().observer = Some(Box::new(observer));
    }

    pub fn with_panel<T>(&self, look: impl FnOnce(&mut Panel) -> T) -> T {
        look(&mut self.settled_bench().panel)
    }

    pub fn glass(&self) -> Glass {
        self.settled_bench().panel.glass()
    }

    pub fn tally(&self) -> Tally {
        self.settled_bench().panel.tally()
    }

    pub fn take_violations(&self) -> Vec<Violation> {
        self.settled_bench().panel.take_violations()
    }
}
