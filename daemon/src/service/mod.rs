//! The life of the daemon: start, signals, systemd and exit.

mod connect;
mod grant;
pub mod halted;
mod json_file;
mod kept_file;
mod reload;
mod renew;
mod running;
mod saver;
mod source;
mod state_file;
mod stop;
mod tools;

use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::base::Quoted;
use lcdbus_content::scene::{Glass, Saved};
use lcdbus_driver::writer::Report;
use sd_notify::NotifyState;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::{Notify, mpsc};
use tokio::task::JoinSet;
use tracing::{info, warn};

use crate::api::Bus;
use crate::args::Args;
use crate::config::{DEFAULT_PATH, DisplayConfig};
use crate::diagnose;
use crate::display::Display;
use crate::error::DaemonError;
use crate::inputs;
use crate::memory;
use crate::simulate::Simulator;
use crate::timeline::Timeline;
use kept_file::KeptFile;
use running::{Devices, RunningDisplay};
use saver::Saver;
use source::Source;
use state_file::{State, StateFile};
use stop::StopSignals;

struct Service {
    source: Source,
    bus: Bus,
    running: Vec<RunningDisplay>,
    simulator: Option<Simulator>,
    timeline: Timeline,
    unsaved: Arc<Notify>,
    saver: Option<Saver>,
}

fn runtime() -> std::io::Result<tokio::runtime::Runtime> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()
}

pub fn run(args: &Args) -> Result<(), DaemonError> {
    if args.list_modules {
        return tools::list_modules();
    }
    if args.list_inputs {
        return runtime()?.block_on(inputs::list::run());
    }
    if let [module, wiring @ ..] = &args.example[..] {
        return tools::print_example(module, wiring.first().map(String::as_str));
    }

    let source = Source::new(args)?;
    if args.diagnose {
        return diagnose::run(&source.load_at_start()?.configs);
    }
    if args.check {
        return tools::check(&source.load()?, args.before_reload);
    }

    let configs = source.load_at_start()?.configs;
    if let Some(user) = &args.grant {
        return grant::grant(&configs, user);
    }
    if args.halted {
        return halted::run(&configs);
    }

    let runtime = runtime()?;
    let result = runtime.block_on(serve(args, source, configs));
    // A thread that hangs has had its time, and must not hold up the exit.
    runtime.shutdown_background();
    result
}

/// Without systemd there is nobody to tell, which is no failure.
fn notify(state: &[NotifyState]) {
    let _ = sd_notify::notify(state);
}

async fn serve(
    args: &Args,
    source: Source,
    configs: Vec<Arc<DisplayConfig>>,
) -> Result<(), DaemonError> {
    let mut stop = StopSignals::new()?;
    let mut hang_up = signal(SignalKind::hangup())?;
    let (departed, mut departures) = mpsc::unbounded_channel();
    let Some(connected) = stop.unless_stopped(connect::connect(args, departed)).await else {
        return Ok(());
    };
    let connect::Connected { bus, address, private } = connected?;
    let is_only_a_look = args.simulate.is_some() && args.config.is_none() && !args.system;
    let file = StateFile::find(&address, private.is_none() && !is_only_a_look);
    let state = file.as_ref().map(|file| file.load(&bus.id())).unwrap_or_default();

    let mut service = Service {
        simulator: args.simulate.is_some().then(Simulator::default),
        saver: file.map(Saver::new),
        running: Vec::new(),
        timeline: Timeline::default(),
        unsaved: Arc::default(),
        source,
        bus,
    };

    let mut result = stop.unless_stopped(service.start(configs, state, &address)).await;
    if matches!(result, Some(Ok(()))) {
        result = stop.unless_stopped(service.serve(&mut hang_up, &mut departures)).await;
        notify(&[NotifyState::Stopping]);
        service.leave_bus_and_save().await;
    }

    service.stop_displays().await;
    result.unwrap_or(Ok(()))
}

impl Service {
    fn new_display(&self, config: &Arc<DisplayConfig>, saved: Option<&Saved>) -> Arc<Display> {
        let kept = KeptFile::of(&config.name, self.simulator.is_some()).load();
        Display::new(config.clone(), kept, saved, self.timeline, self.unsaved.clone())
    }

    async fn start(
        &mut self,
        configs: Vec<Arc<DisplayConfig>>,
        mut state: State,
        address: &str,
    ) -> Result<(), DaemonError> {
        let mut opened = Vec::new();
        for config in configs {
            let saved = state.displays.remove(&config.name);
            let display = self.new_display(&config, saved.as_ref());

            for connection in display.read(|scene| scene.bound_connections()) {
                self.bus.callers.watch(&connection).await;
                if state.bus != self.bus.id()
                    || !self.bus.callers.has_owner(&connection).await.unwrap_or(false)
                {
                    display.disconnect(&connection);
                }
            }
            opened.push((Devices::open(&config, &display, self.simulator.as_ref())?, display));
        }

        for name in state.displays.keys() {
            warn!(
                "dropped the saved content of display {}, which is no longer configured",
                Quoted(name)
            );
        }

        for (devices, display) in opened {
            self.running.push(RunningDisplay::start(display, devices, &self.bus).await?);
        }

        // `State` and `Waiting` mean nothing until each panel has been tried.
        for running in &self.running {
            let _ = running.display.flush().await;
        }

        connect::claim_name(&self.bus).await?;
        info!("{}", self.status());
        if let Some(simulator) = &mut self.simulator {
            simulator.start(address)?;
        }

        notify(&[NotifyState::Ready]);
        Ok(())
    }

    fn status(&self) -> String {
        let describe = |RunningDisplay { display, .. }: &RunningDisplay| {
            let report = *display.reports.borrow();
            format!(
                "{}: {}, {}, {}",
                display.name,
                display.config().panel.module.name,
                report.waiting(),
                report.state.name()
            )
        };

        let displays: Vec<String> = self.running.iter().map(describe).collect();
        if displays.is_empty() {
            format!(
                "No display is configured; run `sudo lcdbusd --setup`, or describe one in {DEFAULT_PATH} and reload"
            )
        } else {
            displays.join("; ")
        }
    }

    /// Tasks of which one ends as soon as what `status` says of some panel changes.
    fn watch_status(&self) -> JoinSet<()> {
        let watch = |running: &RunningDisplay| {
            let mut reports = running.display.reports.subscribe();
            let known = *reports.borrow();
            let differs =
                move |report: &Report| (report.state, report.polls) != (known.state, known.polls);
            async move { drop(reports.wait_for(differs).await) }
        };
        let watchers = self.running.iter().map(watch).collect();
        notify(&[NotifyState::Status(&self.status())]);
        watchers
    }

    /// Runs until the simulation's terminal closes, or it cannot go on.
    async fn serve(
        &mut self,
        hang_up: &mut Signal,
        departures: &mut mpsc::UnboundedReceiver<String>,
    ) -> Result<(), DaemonError> {
        let feed_every = sd_notify::watchdog_enabled()
            .map(|timeout| (timeout / 4).max(Duration::from_millis(1)));
        let mut feed_at = feed_every.map(|_| self.timeline.now());
        let mut watchers = self.watch_status();
        memory::release_code();

        loop {
            let save_at = self.saver.as_ref().and_then(|saver| saver.due);
            tokio::select! {
                _ = hang_up.recv() => {
                    if self.simulator.as_ref().is_some_and(Simulator::has_lost_terminal) {
                        return Ok(());
                    }
                    notify(&[NotifyState::Reloading]);
                    self.reload().await?;
                    watchers = self.watch_status();
                    notify(&[NotifyState::Ready]);
                    memory::release_code();
                }
                () = self.bus.closed() => {
                    return Err(DaemonError::Unavailable("the bus has gone away".to_owned()));
                }
                () = self.bus.stalled() => self.renew_connection().await?,
                Some(connection) = departures.recv() => {
                    for running in &self.running {
                        running.display.disconnect(&connection);
                    }
                }
                Some(_) = watchers.join_next() => watchers = self.watch_status(),
                () = self.unsaved.notified(), if self.saver.is_some() && save_at.is_none() => {
                    if let Some(saver) = &mut self.saver {
                        saver.note_change(self.timeline.now());
                    }
                }
                () = self.timeline.sleep_until(save_at) => self.save(Glass::KeepsPicture).await,
                () = self.timeline.sleep_until(feed_at) => {
                    feed_at = feed_every.map(|interval| self.timeline.now() + interval);
                    if self.running.iter().all(|running| running.display.is_responsive()) {
                        notify(&[NotifyState::Watchdog]);
                    }
                }
            }
        }
    }

    async fn save(&mut self, glass: Glass) {
        if let Some(saver) = &mut self.saver {
            let displays = self
                .running
                .iter()
                .map(|RunningDisplay { display, .. }| (display.name.clone(), display.save(glass)));
            saver.save(State::new(self.bus.id(), displays.collect()), self.timeline.now()).await;
        }
    }
}
