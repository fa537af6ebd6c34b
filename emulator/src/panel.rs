//! A whole module: one or two controllers, their ports and the glass.

use fastrand::Rng;

use crate::chip::{Access, Chip, GreyOled, Hd44780, Oled, Sh1107, St7565, St7920, Uc1608};
use crate::fault::Fault;
use crate::glass::Glass;
use crate::model::{Bus, Kind, Model, Part};
use crate::pin::{self, Pins};
use crate::port::{Change, Framing, ParallelPort, Port, SerialPort, Strobe, Timing};
use crate::record::{Record, Tally, Violation};
use crate::time::Nanos;

struct Controller {
    port: Box<dyn Port>,
    chip: Box<dyn Chip>,
}

pub struct Panel {
    model: Model,
    controllers: Vec<Controller>,
    pins: Pins,
    reset_since: Option<Nanos>,
    plugged: bool,
    /// See [`Model::needs_reset`].
    awaits_reset: bool,
    /// An AiP31068 has been read.
    hangs_bus: bool,
    rng: Rng,
    pub(crate) record: Record,
}

impl Panel {
    /// A module that gets power at time zero.
    pub fn new(model: Model) -> Self {
        let mut panel = Self {
            rng: Rng::with_seed(model.seed),
            model,
            controllers: Vec::new(),
            pins: Pins::default(),
            reset_since: None,
            plugged: true,
            awaits_reset: false,
            hangs_bus: false,
            record: Record::default(),
        };

        panel.pins = panel.resolve(Pins::default());
        panel.power_on(0);
        panel
    }

    fn power_on(&mut self, now: Nanos) {
        self.awaits_reset = self.model.needs_reset;
        self.hangs_bus = false;

        let framing = self.framing();
        let model = &self.model;
        let rng = &mut self.rng;
        let strobed = |pin, timing| -> Box<dyn Port> {
            Box::new(ParallelPort::new(
                Strobe::Enable { pin, reads_on_high: true },
                timing,
                pin::HIGH_DATA,
            ))
        };
        let serial = framing.map(|framing| Box::new(SerialPort::new(framing)) as Box<dyn Port>);
        let four_wire = |chip: Box<dyn Chip>| {
            vec![Controller { port: Box::new(SerialPort::new(Framing::FourWire)), chip }]
        };

        self.controllers = match model.kind {
            Kind::Hd44780 { glass, part } => [(pin::E, 0), (pin::E2, 2)]
                .into_iter()
                .take((glass.columns * glass.rows).div_ceil(80))
                .map(|(enable, first_row)| Controller {
                    port: strobed(enable, Timing::hd44780(part)),
                    chip: Box::new(Hd44780::power_on(model, glass, part, first_row, now, rng)),
                })
                .collect(),
            Kind::St7920 { low_voltage, .. } => vec![Controller {
                port: serial.unwrap_or_else(|| strobed(pin::E, Timing::st7920(low_voltage))),
                chip: Box::new(St7920::power_on(model, now, rng)),
            }],
            Kind::Oled { part, glass } => four_wire(Box::new(Oled::power_on(part, glass, rng))),
            // The boards for I2C have another glass than the JLX12864.
            Kind::St7565 { is_turned } => {
                four_wire(Box::new(St7565::power_on(is_turned && model.bus != Bus::I2c, rng)))
            }
            Kind::Sh1107 { is_landscape } => {
                four_wire(Box::new(Sh1107::power_on(is_landscape, rng)))
            }
            Kind::Grey(part) => four_wire(Box::new(GreyOled::power_on(
                part,
                model.converter_on_spare_pin,
                now,
                rng,
            ))),
            Kind::Uc1608 { top_slot, .. } => {
                let (strobe, four_bit) = match model.bus {
                    Bus::M6800 { four_bit } => (
                        Strobe::Enable { pin: pin::WR1, reads_on_high: model.reads_on_high },
                        four_bit,
                    ),
                    bus => (Strobe::Separate, bus == Bus::I8080 { four_bit: true }),
                };
                let data = if four_bit { pin::LOW_DATA } else { pin::DATA };
                vec![Controller {
                    port: serial.unwrap_or_else(|| {
                        Box::new(ParallelPort::new(strobe, Timing::uc1608(four_bit), data))
                    }),
                    chip: Box::new(Uc1608::power_on(model, top_slot, now, rng)),
                }]
            }
        };
    }

    pub(crate) fn framing(&self) -> Option<Framing> {
        match (self.model.kind, self.model.bus) {
            (Kind::St7920 { low_voltage, .. }, Bus::Serial) => {
                Some(Framing::St7920 { low_voltage })
            }
            (Kind::Uc1608 { .. }, Bus::S8) => Some(Framing::S8),
            (Kind::Uc1608 { .. }, Bus::S8uc) => Some(Framing::S8uc),
            (Kind::Uc1608 { .. }, Bus::S9) => Some(Framing::S9),
            (_, Bus::FourWire) => Some(Framing::FourWire),
            _ => None,
        }
    }

    /// The pins that the module pulls high itself.
    fn pull_ups(&self) -> u16 {
        if self.model.bus == Bus::Strobed { pin::DATA | pin::RS | pin::RW } else { 0 }
    }

    /// Gives undriven pins their levels. Unwired selects, resets and 8080 strobes are tied high.
    fn resolve(&self, pins: Pins) -> Pins {
        let strobes =
            if matches!(self.model.bus, Bus::I8080 { .. }) { pin::WR0 | pin::WR1 } else { 0 };
        let high = self.pull_ups() | pin::CS | pin::RST | strobes;
        Pins { levels: pins.levels & pins.driven | high & !pins.driven, driven: pins.driven }
    }

    /// Takes `pins` as what has been there since power came, with no edges.
    pub(crate) fn assume(&mut self, pins: Pins) {
        self.pins = self.resolve(pins);
    }

    /// The outside world changes the pins, all at one instant.
    pub fn drive(&mut self, now: Nanos, pins: Pins) {
        let change = Change { now, before: self.pins, after: self.resolve(pins) };
        self.pins = change.after;
        if !self.plugged || self.held_in_reset(now) {
            return;
        }
        for Controller { port, chip } in &mut self.controllers {
            port.update(change, chip.as_mut(), &mut self.record);
        }
        if self.controllers.iter().filter(|controller| controller.port.is_driving()).count() > 1 {
            self.record.flag(Violation::Contention);
        }
    }

    /// A byte arrives over the controller's own I2C port.
    pub(crate) fn receive(&mut self, access: Access, byte: u8) {
        if self.plugged && !self.held_in_reset(access.now) {
            self.controllers[0].chip.write_strobe(access, byte, &mut self.record);
        }
    }

    /// The controller is read over its own I2C port.
    pub(crate) fn note_i2c_read(&mut self) {
        if matches!(self.model.kind, Kind::Hd44780 { part: Part::Aip31068, .. }) {
            self.record.flag(Violation::ForbiddenRead);
            self.hangs_bus = true;
        }
    }

    fn held_in_reset(&mut self, now: Nanos) -> bool {
        let Some(shortest) = self.model.kind.shortest_reset() else { return false };

        if !self.pins.is_high(pin::RST) {
            self.reset_since.get_or_insert(now);
        } else if let Some(since) = self.reset_since.take() {
            self.record.require(Some(since), shortest, now, Violation::ResetTooShort);
            self.record.tally.clears += 1;
            for controller in &mut self.controllers {
                controller.chip.reset(now);
            }
            self.awaits_reset = false;
        }
        self.reset_since.is_some() || self.awaits_reset
    }

    /// The pins that the module drives or pulls up, and their levels.
    pub fn sample(&mut self, now: Nanos) -> Pins {
        if !self.plugged {
            return Pins::default();
        }
        let pulled = Pins { levels: self.pull_ups(), driven: self.pull_ups() };
        let mut outputs = self
            .controllers
            .iter()
            .filter_map(|controller| controller.port.output(now, &mut self.record));
        outputs.next().unwrap_or(pulled)
    }

    pub(crate) fn suffer(&mut self, now: Nanos, fault: Fault) {
        let victim = self.rng.usize(..self.controllers.len());
        let Controller { port, chip } = &mut self.controllers[victim];
        match fault {
            Fault::Slip => {
                port.slip();
                chip.slip(&mut self.rng);
            }
            Fault::StrayStrobe => {
                let steady = self.pins;
                let pulsed = Pins { levels: steady.levels ^ port.strobe_pin(), ..steady };
                for (before, after) in [(steady, pulsed), (pulsed, steady)] {
                    port.update(Change { now, before, after }, chip.as_mut(), &mut self.record);
                }
            }
            Fault::PowerCycle => self.power_on(now),
            Fault::Upset(upset) => chip.upset(upset, &mut self.rng),
            Fault::Unplugged { .. } => self.plugged = false,
            Fault::StuckBusy => chip.busy().stuck = true,
            Fault::BusGone => {}
        }
    }

    pub(crate) fn heal(&mut self, now: Nanos) {
        if !self.plugged {
            self.plugged = true;
            self.power_on(now);
        }
        for controller in &mut self.controllers {
            controller.chip.busy().stuck = false;
        }
    }

    /// Whether the module, or the backpack on it, acknowledges its address on I2C.
    pub(crate) fn acknowledges(&self) -> bool {
        self.plugged && self.pins.is_high(pin::RST) && !self.awaits_reset && !self.hangs_bus
    }

    pub fn glass(&self) -> Glass {
        let (width, height) = self.model.kind.size();
        let has_cells = matches!(self.model.kind, Kind::Hd44780 { .. });
        let mut glass = Glass::blank(width, height, has_cells);

        if self.plugged {
            for controller in &self.controllers {
                controller.chip.draw(&mut glass);
            }
        }
        glass
    }

    /// A byte of a UC1608's RAM, wherever the scan may put it.
    pub fn dot_ram(&self, page: usize, column: usize) -> Option<u8> {
        self.controllers.first()?.chip.dot_ram(page, column)
    }

    /// Undoes an ST7920's line inversion, which no driver can. Says whether there was any.
    pub fn take_line_inversion(&mut self) -> bool {
        self.controllers.iter_mut().any(|controller| controller.chip.take_line_inversion())
    }

    pub fn tally(&self) -> Tally {
        self.record.tally
    }

    /// The violations since the last call.
    pub fn take_violations(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.record.violations)
    }
}
