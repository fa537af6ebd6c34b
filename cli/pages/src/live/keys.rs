//! Runs the commands of `on.KEY`.
//!
//! It follows the page on view by itself, so that a slow source never makes it act on an old one.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use anyhow::{Context, Result};
use lcdbus::Display;
use lcdbus_contract::Quoted;
use lcdctl_host::remark;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::Instant;

use super::happenings::{self, Happening};
use super::store::Store;
use crate::file::Binding;

/// The presses of one key that may wait for its command.
const MAX_WAITING: usize = 32;
/// Nobody expects a press to act after this long.
const MAX_WAIT: Duration = Duration::from_secs(5);

/// A binding on one page of the display.
#[derive(Clone, PartialEq)]
pub struct Bound {
    pub page: String,
    pub binding: Binding,
    /// What the log calls its file.
    pub file_name: String,
    /// The sources of that file, which its command may change.
    pub store: Store,
}

pub type Bindings = Vec<Bound>;

impl Bound {
    fn shares_queue_with(&self, other: &Self) -> bool {
        self.binding.command == other.binding.command && self.store == other.store
    }

    fn log(&self, news: &str) {
        remark(format_args!("line {} of {}: {news}", self.binding.line, self.file_name));
    }
}

/// Runs the command once for each press, one after another.
async fn serve(bound: Bound, mut presses: mpsc::Receiver<Instant>) {
    let mut told = None;

    while let Some(pressed_at) = presses.recv().await {
        let trouble = if pressed_at.elapsed() > MAX_WAIT {
            Some("its command was still running, so a press is dropped".to_owned())
        } else {
            let result = bound.binding.command.act(&bound.store.environment()).await;
            bound.store.refresh();
            result.err().map(|failure| failure.to_string())
        };

        if let Some(news) = &trouble
            && trouble != told
        {
            bound.log(news);
        }
        told = trouble;
    }
}

#[derive(Default)]
struct Queues {
    queues: Vec<(Bound, mpsc::Sender<Instant>)>,
    /// They end with this, and so do their commands.
    tasks: JoinSet<()>,
}

impl Queues {
    fn press(&mut self, bound: &Bound) {
        let is_its_own = |known: &Bound| known.shares_queue_with(bound);
        if !self.queues.iter().any(|(known, _)| is_its_own(known)) {
            let (sender, presses) = mpsc::channel(MAX_WAITING);
            self.tasks.spawn(serve(bound.clone(), presses));
            self.queues.push((bound.clone(), sender));
        }

        for (_, queue) in self.queues.iter().filter(|(known, _)| is_its_own(known)) {
            // If it is full, `serve` soon says that presses are dropped.
            let _ = queue.try_send(Instant::now());
        }
    }

    /// A command that is running may finish.
    fn keep_only(&mut self, bindings: &Bindings) {
        self.queues.retain(|(known, _)| bindings.iter().any(|kept| kept.shares_queue_with(known)));
        std::iter::from_fn(|| self.tasks.try_join_next()).for_each(drop);
    }
}

#[derive(Default)]
struct View {
    page: String,
    is_covered: bool,
}

impl View {
    /// While the daemon is away, no page is on view.
    async fn of(lcd: &Display) -> Self {
        let status = lcd.status().await;
        status
            .map(|status| Self { page: status.page, is_covered: status.covered })
            .unwrap_or_default()
    }
}

/// The role of each key of the display, by its name.
struct Roles(BTreeMap<String, String>);

impl Roles {
    async fn of(lcd: &Display) -> Option<Self> {
        Some(Self(lcd.proxy().keys().await.ok()?.into_iter().collect()))
    }

    /// Whether `word` names this key, or names none and is its role.
    fn means(&self, word: &str, key: &str) -> bool {
        word == key
            || (!self.0.contains_key(word) && self.0.get(key).is_some_and(|role| role == word))
    }

    fn warn_of_unknown(&self, bindings: &Bindings, warned: &mut BTreeSet<String>) {
        let remedy = match Vec::from_iter(self.0.keys().cloned()).join(", ") {
            names if names.is_empty() => "give it one in the daemon's configuration".to_owned(),
            names => format!("it has {names}"),
        };

        for bound in bindings {
            let key = &bound.binding.key;
            if !self.0.keys().any(|known| self.means(key, known)) && warned.insert(key.clone()) {
                bound.log(&format!("the display has no key {}; {remedy}", Quoted(key)));
            }
        }
    }
}

/// Ends only when the bus does. It costs nothing until there is a binding.
pub async fn obey(lcd: &Display, mut bindings: watch::Receiver<Bindings>) -> Result<()> {
    bindings.wait_for(|bindings| !bindings.is_empty()).await?;
    bindings.mark_changed();

    let mut happenings = happenings::follow(lcd).await?;
    let mut restarts = lcd.restarts().await?;
    let mut view = View::of(lcd).await;
    let mut queues = Queues::default();
    let mut roles = Roles(BTreeMap::new());
    let mut warned = BTreeSet::new();

    loop {
        tokio::select! {
            happening = happenings.recv() => match happening.context("the bus has gone away")? {
                Happening::Page(page) => view.page = page,
                Happening::Covered(is_covered) => view.is_covered = is_covered,
                Happening::Key { .. } if view.is_covered => {}
                Happening::Key { name, event } => {
                    for bound in bindings.borrow().iter() {
                        let Bound { page, binding, .. } = bound;
                        let is_its_key = roles.means(&binding.key, &name) && binding.event == event;
                        if is_its_key && *page == view.page {
                            queues.press(bound);
                        }
                    }
                }
            },
            Some(()) = restarts.next() => {
                view = View::of(lcd).await;
                bindings.mark_changed();
            }
            Ok(()) = bindings.changed() => {
                let current = bindings.borrow().clone();
                queues.keep_only(&current);
                if let Some(found) = Roles::of(lcd).await {
                    found.warn_of_unknown(&current, &mut warned);
                    roles = found;
                }
            }
        }
    }
}
