//! `--simulate`: the emulator in place of the board's lines, drawn in the terminal.

mod banner;
mod emulated;
mod keyboard;
mod lines;
mod private_bus;
mod viewer;

pub use emulated::Emulated;
pub use private_bus::PrivateBus;

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use lcdbus_content::geometry::Rotation;
use lcdbus_driver::catalogue::{self, I2cWiring, Light, Module, Need, Parallel};
use lcdbus_driver::devices::OpenError;
use lcdbus_driver::wiring::Role;
use lcdbus_emulator::RealTime;
use tracing::error;

use crate::config::{self, DisplayConfig};
use crate::display::Display;

pub const DEFAULT_MODULE: &str = "AGM2004A-802";
/// About what a GPIO call takes on a Raspberry Pi.
const LINE_COST: Duration = Duration::from_micros(1);
/// A repair changes the glass without a new update, so after a fault the picture is polled.
const WATCH_AFTER_FAULT: Duration = Duration::from_secs(30);
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// Standard output may be a pipe that nobody reads.
const LAST_FRAME_TIMEOUT: Duration = Duration::from_secs(2);

/// A `gpio` table with the lines of the module's example, and none for its reset pin.
fn parallel_wiring(parallel: Parallel) -> String {
    const FIRST_DATA_LINE: usize = 4;
    let mode = parallel.modes[0];
    let mut keys = Vec::new();
    if parallel.modes.len() > 1 {
        keys.push(format!("mode = '{}'", mode.name));
    }

    let pins = mode.pins.iter().filter(|pin| pin.need != Need::Optional && pin.role != Role::Rst);
    keys.extend(pins.enumerate().map(|(line, pin)| format!("{} = {line}", pin.key)));
    let data: Vec<usize> = (FIRST_DATA_LINE..).take(parallel.example_width).collect();
    format!("gpio = {{ chip = 'emulator', {}, data = {data:?} }}", keys.join(", "))
}

/// A display with `name` fitted, fully wired, and with a dimmed backlight and two keys.
pub fn configuration(name: &str) -> Result<Vec<DisplayConfig>, String> {
    let module = catalogue::find(name).ok_or_else(|| config::unknown_module(name))?;
    let description = module.describe();
    let wiring = match (description.parallel, description.spi, description.i2c) {
        (Some(parallel), ..) => parallel_wiring(parallel),
        (None, None, Some(I2cWiring::Direct { addresses: [address, ..], .. })) => {
            format!("i2c = {{ device = 'emulator', chip = 'emulator', address = {address} }}")
        }
        _ => "spi = { device = 'emulator', chip = 'emulator', dc = 0, rst = 1 }".to_owned(),
    };
    let backlight = match (description.light, description.light_chips) {
        (Light::Backlight, [chip, ..]) => format!("backlight.address = {}", chip.address),
        (Light::Backlight, []) => "backlight.pwm = 'emulator/0'".to_owned(),
        (Light::OwnFixed | Light::OwnDimmable, _) => String::new(),
    };

    let text = format!(
        r#"[display.main]
        module = "{}"
        logic-volts = 3.3
        hello = "lcdbus\nready ✓"
        goodbye = "Goodbye"
        {wiring}
        {backlight}
        keys.enter = {{ line = 20, active-low = true, press = "menu" }}
        keys.dial = {{ a = 21, b = 22, left = "previous-page", right = "next-page" }}"#,
        module.name
    );
    config::parse(text.as_bytes()).map_err(|error| error.message)
}

#[derive(Clone)]
struct SimulatedDisplay {
    name: String,
    module: Module,
    rows: usize,
    rotation: Rotation,
    display: Arc<Display>,
    hardware: Arc<Emulated>,
}

#[derive(Default)]
struct State {
    displays: Vec<SimulatedDisplay>,
    is_stale: bool,
    is_closing: bool,
    fault_at: Option<Instant>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn displays(&self) -> Vec<SimulatedDisplay> {
        self.state().displays.clone()
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        change(&mut state);
        state.is_stale = true;
        self.changed.notify_one();
    }

    fn cause_fault(&self, strike: impl FnOnce()) {
        self.update(|state| {
            state.fault_at = Some(Instant::now());
            strike();
        });
    }

    /// Draws on a thread of its own, so that a slow terminal delays nothing.
    fn draw_until_closed(&self) {
        let mut viewer = viewer::Viewer::new();
        loop {
            let state = self.state();
            let patience = if state.fault_at.is_some_and(|at| at.elapsed() < WATCH_AFTER_FAULT) {
                WATCH_INTERVAL
            } else {
                Duration::MAX
            };

            let (mut state, _) = self
                .changed
                .wait_timeout_while(state, patience, |state| !state.is_stale)
                .unwrap_or_else(PoisonError::into_inner);
            state.is_stale = false;

            let displays = state.displays.clone();
            let is_closing = state.is_closing;
            drop(state);

            for simulated in &displays {
                let violations = simulated.hardware.board.take_violations();
                if !violations.is_empty() && self.state().fault_at.is_none() {
                    error!(
                        display = simulated.name,
                        "the emulated controller objects: {violations:?}"
                    );
                }
            }

            // The displays work whether or not anyone is still reading.
            let _ = viewer.draw(&displays);
            if is_closing {
                return;
            }
        }
    }
}

#[derive(Default)]
pub struct Simulator {
    shared: Arc<Shared>,
    /// Hangs up when the viewer has ended.
    viewer: Option<mpsc::Receiver<()>>,
    raw_mode: Option<keyboard::RawMode>,
    had_terminal: bool,
}

impl Simulator {
    /// Emulates a panel, in place of any that the display had before.
    pub fn add(
        &self,
        config: &DisplayConfig,
        display: &Arc<Display>,
    ) -> Result<Arc<Emulated>, OpenError> {
        let panel = &config.panel;
        let hardware = Arc::new(Emulated::new(
            panel,
            Emulated::model(config)?,
            Arc::new(RealTime::default()),
            LINE_COST,
        ));

        let simulated = SimulatedDisplay {
            name: config.name.clone(),
            module: panel.module,
            rows: config.geometry.rows(),
            rotation: config.geometry.rotation(),
            display: display.clone(),
            hardware: hardware.clone(),
        };

        let shared = self.shared.clone();
        let mut reports = display.reports.subscribe();
        self.shared.update(|state| {
            match state.displays.iter_mut().find(|other| other.name == simulated.name) {
                Some(other) => *other = simulated,
                None => {
                    state.displays.push(simulated);
                    tokio::spawn(async move {
                        while reports.changed().await.is_ok() {
                            shared.update(|_| {});
                        }
                    });
                }
            }
        });
        Ok(hardware)
    }

    pub fn remove(&self, name: &str) {
        self.shared.update(|state| state.displays.retain(|simulated| simulated.name != name));
    }

    pub fn start(&mut self, address: &str) -> io::Result<()> {
        self.had_terminal = io::stdout().is_terminal();
        let has_keyboard = keyboard::is_ours();
        self.raw_mode = has_keyboard.then(keyboard::RawMode::enter).flatten();

        if let Some(simulated) = self.shared.displays().first() {
            let legend = if self.raw_mode.is_some() {
                keyboard::legend(&simulated.display.config().bindings().0)
            } else {
                "\n".to_owned()
            };
            let _ = write!(
                io::stdout(),
                "{}{legend}",
                banner::banner(address, &simulated.name, simulated.rows)
            );
        }

        if has_keyboard {
            let shared = self.shared.clone();
            std::thread::Builder::new()
                .name("keyboard".to_owned())
                .spawn(move || keyboard::listen(&shared))?;
        }

        let (shared, (running, ended)) = (self.shared.clone(), mpsc::channel());
        std::thread::Builder::new().name("viewer".to_owned()).spawn(move || {
            shared.draw_until_closed();
            drop(running);
        })?;
        self.viewer = Some(ended);
        Ok(())
    }

    /// Tells the SIGHUP of a closed window from one that asks for a reload.
    pub fn has_lost_terminal(&self) -> bool {
        self.had_terminal && !io::stdout().is_terminal()
    }

    /// Draws what is left on the glass.
    pub fn stop(self) {
        self.shared.update(|state| state.is_closing = true);
        if let Some(ended) = &self.viewer {
            let _ = ended.recv_timeout(LAST_FRAME_TIMEOUT);
        }
    }
}
