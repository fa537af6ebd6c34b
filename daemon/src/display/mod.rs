//! One display at run time: its scene, and the task that turns changes into updates.
//!
//! A call only changes the scene. Rendering happens afterwards, at a capped rate, so a call
//! costs the same however much else there is on the display.

mod events;
mod farewell;

pub use events::DisplayEvent;

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lcdbus_content::base::{ErrorKind, Result, Time, UNKNOWN_USER};
use lcdbus_content::menu::Kept;
use lcdbus_content::render::{Picture, Renderer};
use lcdbus_content::scene::{Dimming, Glass, Saved, Scene};
use lcdbus_driver::counters::Counters;
use lcdbus_driver::writer::{PanelDriver, Report, State, Update, Writer};
use tokio::sync::{Notify, broadcast, watch};
use tracing::warn;

use crate::config::DisplayConfig;
use crate::font_files::FontFiles;
use crate::hours::Hours;
use crate::timeline::Timeline;

/// Frames that may follow each other at once after a pause, as when a script sets four lines.
const BURST: u32 = 4;
/// A picture that takes less than this holds no caller up.
const QUICK_PICTURE: Duration = Duration::from_millis(1);
/// Enough for all the text of two users. A flood of more must not put the picture off for ever.
const MAX_PREPARATIONS: usize = 128;
const EVENT_QUEUE: usize = 1024;

type Counts = BTreeMap<&'static str, u64>;

/// What the properties say about the picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Showing {
    pub lines: Vec<String>,
    pub page: String,
    pub covered: bool,
    pub menu: String,
    pub light: u8,
    /// Why the light is below its level, or `""`.
    pub dimmed: &'static str,
    /// Counts the pictures so far.
    pub frame: u64,
}

struct Inner {
    config: Arc<DisplayConfig>,
    scene: Scene,
    renderer: Renderer,
    /// Grows with each change, whether a client's or time's.
    revision: u64,
    /// The latest revision that is more than a step of an animation.
    awaited: u64,
    picture: Picture,
    pictures: u64,
    rendered: u64,
    next_change: Option<Time>,
    /// The same, without the steps of animations.
    scene_change: Option<Time>,
    /// After a slow picture, calls get as long again before the next is drawn.
    rests_until: Time,
    message: Option<u32>,
    /// The counts of frames and bytes would tell each turn of the dial while a secret is entered.
    counts_before_secret: Option<Counts>,
    writer: Option<Writer>,
}

pub struct Display {
    pub name: String,
    pub timeline: Timeline,
    pub counters: Arc<Counters>,
    pub reports: watch::Sender<Report>,
    pub showing: watch::Sender<Showing>,
    pub events: broadcast::Sender<DisplayEvent>,
    /// What should outlast a reboot.
    pub kept: watch::Sender<Arc<Kept>>,
    inner: Mutex<Inner>,
    changed: Notify,
    unsaved: Arc<Notify>,
}

/// Wakes the receivers only if `value` is news.
fn publish<T: PartialEq>(sender: &watch::Sender<T>, value: T) {
    sender.send_if_modified(|known| {
        let is_news = *known != value;
        *known = value;
        is_news
    });
}

fn scene_with(config: &DisplayConfig, kept: Arc<Kept>, saved: Option<&Saved>, now: Time) -> Scene {
    let mut scene = config.scene(now);
    scene.levels.is_night = config.night.as_ref().is_some_and(Hours::is_now);
    scene.operator = nix::unistd::geteuid().as_raw();
    scene.recall(kept, now);

    for dropped in saved.map(|saved| scene.restore(saved, now)).unwrap_or_default() {
        warn!(display = config.name, "{dropped}");
    }
    scene
}

fn renderer_for(config: &DisplayConfig) -> Renderer {
    Renderer::new(Arc::new(FontFiles::open(&config.fonts)))
}

impl Inner {
    fn render(&mut self, now: Time) {
        if self.scene_change.is_some_and(|change| change <= now) {
            self.awaited = self.revision;
        }

        self.scene_change = self.scene.advance(now);
        let picture = self.renderer.render(&self.scene, now);
        let animation = if self.scene.levels.power { picture.next_change } else { None };
        self.next_change = self.scene_change.into_iter().chain(animation).min();
        if !picture.looks_like(&self.picture) {
            self.pictures += 1;
        }
        self.picture = picture;
        self.message = self.scene.messages.showing().map(|message| message.id);
        self.rendered = self.revision;
    }

    fn update(&self, now: Time) -> Update {
        let levels = &self.scene.levels;
        Update {
            serial: self.revision,
            awaited: self.awaited,
            frame: self.picture.frame.clone(),
            backlight: self.scene.light(now),
            contrast: levels.contrast,
            power: levels.power,
        }
    }

    fn showing(&self, now: Time) -> Showing {
        Showing {
            lines: self.picture.lines.clone(),
            page: self.scene.pages.current().to_owned(),
            covered: self.scene.is_covered(),
            menu: self.scene.menu.selection(),
            light: self.scene.steady_light(now),
            dimmed: self.scene.dimming(now).map_or("", Dimming::name),
            frame: self.pictures,
        }
    }
}

impl Display {
    /// `unsaved` is notified whenever there is something new for the state file.
    pub fn new(
        config: Arc<DisplayConfig>,
        kept: Arc<Kept>,
        saved: Option<&Saved>,
        timeline: Timeline,
        unsaved: Arc<Notify>,
    ) -> Arc<Self> {
        let scene = scene_with(&config, kept.clone(), saved, timeline.now());
        let mut renderer = renderer_for(&config);
        let picture = renderer.render_notice(&scene, "", UNKNOWN_USER);

        Arc::new(Self {
            name: config.name.clone(),
            inner: Mutex::new(Inner {
                config,
                scene,
                renderer,
                revision: 1,
                awaited: 1,
                picture,
                pictures: 0,
                rendered: 0,
                next_change: None,
                scene_change: None,
                rests_until: Time::ZERO,
                message: None,
                counts_before_secret: None,
                writer: None,
            }),
            counters: Arc::default(),
            reports: watch::Sender::default(),
            showing: watch::Sender::default(),
            events: broadcast::Sender::new(EVENT_QUEUE),
            kept: watch::Sender::new(kept),
            changed: Notify::new(),
            timeline,
            unsaved,
        })
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Draws a new picture if the scene or the time calls for one, and announces what that causes.
    pub fn refresh(&self) {
        let now = self.timeline.now();
        let mut inner = self.lock();
        if inner.next_change.is_some_and(|change| change <= now) {
            inner.revision += 1;
        }
        if inner.rendered == inner.revision {
            return;
        }

        let message_before = inner.message;
        inner.render(now);
        let took = self.timeline.now() - now;
        if took > QUICK_PICTURE {
            inner.rests_until = now + 2 * took;
        }

        if inner.message != message_before || !inner.scene.menu.events.is_empty() {
            self.unsaved.notify_one();
        }
        self.announce_events(&mut inner);
        inner.counts_before_secret =
            inner.scene.menu.is_editing_secret().then(|| self.counts_in(&inner));
    }

    /// Returns once a picture may be drawn without keeping other callers waiting.
    pub async fn rested(&self) {
        for _ in 0..MAX_PREPARATIONS {
            let has_more = self.read(Scene::prepare_texts);
            if !has_more {
                break;
            }
            tokio::task::yield_now().await;
        }

        loop {
            let rests_until = self.lock().rests_until;
            if rests_until <= self.timeline.now() {
                return;
            }
            self.timeline.sleep_until(Some(rests_until)).await;
        }
    }

    pub fn config(&self) -> Arc<DisplayConfig> {
        self.lock().config.clone()
    }

    fn note_change(&self, inner: &mut Inner) {
        self.announce_events(inner);
        inner.revision += 1;
        inner.awaited = inner.revision;
        self.changed.notify_one();
        self.unsaved.notify_one();
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Scene, Time) -> Result<T>) -> Result<T> {
        let mut inner = self.lock();
        let result = change(&mut inner.scene, self.timeline.now())?;
        let was_repeat = inner.scene.take_repeat();
        if !was_repeat {
            self.note_change(&mut inner);
        }
        Ok(result)
    }

    /// Removes what was bound to a connection that has ended.
    pub fn disconnect(&self, connection: &str) {
        let mut inner = self.lock();
        inner.scene.disconnect(connection, self.timeline.now());
        self.note_change(&mut inner);
    }

    pub fn set_night(&self, is_night: bool) {
        let mut inner = self.lock();
        let was_night = std::mem::replace(&mut inner.scene.levels.is_night, is_night);
        if was_night != is_night {
            self.note_change(&mut inner);
        }
    }

    pub fn read<T>(&self, read: impl FnOnce(&Scene) -> T) -> T {
        read(&self.lock().scene)
    }

    /// The picture of the latest [`Display::refresh`].
    pub fn picture(&self) -> Picture {
        self.lock().picture.clone()
    }

    /// What shows as of the latest [`Display::refresh`].
    pub fn now_showing(&self) -> Showing {
        self.lock().showing(self.timeline.now())
    }

    fn counts_in(&self, inner: &Inner) -> Counts {
        inner
            .counts_before_secret
            .clone()
            .unwrap_or_else(|| self.counters.named().into_iter().collect())
    }

    pub fn counts(&self) -> Counts {
        self.counts_in(&self.lock())
    }

    /// What the writer must send, as of the latest [`Display::refresh`].
    pub fn update(&self) -> Update {
        self.lock().update(self.timeline.now())
    }

    pub fn save(&self, glass: Glass) -> Saved {
        self.lock().scene.save(self.timeline.now(), glass)
    }

    /// Takes a new configuration, and keeps as much of the clients' content as fits it.
    pub fn reconfigure(&self, config: Arc<DisplayConfig>) {
        let mut inner = self.lock();
        let now = self.timeline.now();
        let saved = inner.scene.save(now, Glass::KeepsPicture);
        self.announce_events(&mut inner);

        let kept = inner.scene.menu.tree.kept.clone();
        let mut scene = scene_with(&config, kept, Some(&saved), now);
        scene.resume_menu(&mut inner.scene);
        inner.scene = scene;
        inner.renderer = renderer_for(&config);
        inner.config = config;
        self.note_change(&mut inner);
    }

    /// Starts the thread that drives the panel.
    pub fn attach(&self, mut driver: PanelDriver) -> io::Result<()> {
        self.refresh();
        driver.submit(self.update());
        let reports = self.reports.clone();
        let writer = Writer::start(driver, move |report| publish(&reports, report))?;
        self.lock().writer = Some(writer);
        Ok(())
    }

    pub fn detach(&self) -> Option<Writer> {
        self.lock().writer.take()
    }

    pub fn is_responsive(&self) -> bool {
        self.lock().writer.as_mut().is_none_or(Writer::is_responsive)
    }

    /// Returns once all that has been accepted so far is on the glass.
    pub async fn flush(&self) -> Result {
        let revision = self.lock().revision;
        let mut reports = self.reports.subscribe();
        match reports.wait_for(|report| report.is_settled(revision)).await {
            Ok(report) if report.state != State::Unresponsive => Ok(()),
            _ => Err(ErrorKind::Unresponsive.because(format!(
                "the panel of display {} does not respond; check its power and wiring. The content is kept, and appears when it is back",
                self.name
            ))),
        }
    }

    /// Sends each change to the writer, and otherwise sleeps until time brings one.
    pub async fn run(self: Arc<Self>) {
        let mut sent = 0;
        let mut paid_until = Time::ZERO;
        loop {
            self.refresh();
            let now = self.timeline.now();
            let (next_change, interval) = {
                let mut inner = self.lock();
                if sent != inner.revision {
                    sent = inner.revision;
                    let update = inner.update(now);
                    if let Some(writer) = &mut inner.writer {
                        writer.submit(update);
                    }
                    publish(&self.showing, inner.showing(now));
                    paid_until = paid_until.max(now) + inner.config.frame_interval;
                }
                (inner.next_change, inner.config.frame_interval)
            };

            // The next change may be due already, and then nothing below would let a call in.
            tokio::task::yield_now().await;
            tokio::select! {
                () = self.changed.notified() => {}
                () = self.timeline.sleep_until(next_change) => {}
            }
            self.timeline
                .sleep_until(Some(paid_until.saturating_sub(interval * (BURST - 1))))
                .await;
            self.rested().await;
        }
    }
}
