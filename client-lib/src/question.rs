//! Puts a question to the person at the panel, and waits for its end.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use futures_lite::{Stream, StreamExt};
use tokio::time::{Instant, sleep_until};
use zbus::{Connection, Proxy};

use crate::display::RESTART_PATIENCE;
use crate::menu::{EventKind, Item, Value};
use crate::{Display, Error, ErrorKind, Result, bus};

const BUS: &str = "org.freedesktop.DBus";
const BUS_PATH: &str = "/org/freedesktop/DBus";

/// How a question has ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// What was entered or chosen.
    Value(Value),
    /// An action was confirmed.
    Yes,
    /// An action was declined.
    No,
    /// The user has backed out, or a program has closed the menu.
    Cancelled,
    /// Its time is over.
    TimedOut,
}

/// The item of a question. It leaves the menu with this, however the wait ends.
struct Question {
    lcd: Display,
    path: String,
    item: Item,
    patience: Option<Duration>,
}

fn connection(lcd: &Display) -> &Connection {
    lcd.proxy().inner().connection()
}

/// The name of the daemon's connection, which is another after a restart. This asks the bus, since
/// a call to a daemon that has been stopped on purpose would start it.
async fn daemon_name(lcd: &Display) -> Option<String> {
    let call =
        connection(lcd).call_method(Some(BUS), BUS_PATH, Some(BUS), "GetNameOwner", &bus::NAME);
    call.await.ok()?.body().deserialize().ok()
}

/// Has an item whenever the daemon leaves the bus, or a reload takes a display away.
async fn departures(lcd: &Display) -> Result<impl Stream<Item = ()> + use<>> {
    let connection = connection(lcd).clone();
    let manager =
        Proxy::new_owned(connection, bus::NAME, bus::ROOT_PATH, bus::OBJECT_MANAGER).await?;

    let removals = manager.receive_signal("InterfacesRemoved").await?.map(drop);
    let owners = manager.receive_owner_changed().await?;
    Ok(removals.or(owners.filter(Option::is_none).map(drop)))
}

async fn check_visibility(lcd: &Display) -> Result {
    let status = lcd.status().await?;
    let needs_light = status.has("negative") && status.has("backlight");

    let cause = if !status.power {
        "the display's power is off; run `lcdctl power on` first"
    } else if needs_light && status.backlight == 0 {
        "the display is dark; run `lcdctl backlight 100` first"
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::Other, cause))
}

async fn check_presence(lcd: &Display) -> Result {
    if daemon_name(lcd).await.is_none() {
        let cause = "lcdbusd has stopped; start it with `systemctl start lcdbusd`";
        return Err(Error::new(ErrorKind::NotRunning, cause));
    }
    check_visibility(lcd).await
}

fn unanswered(reason: &Value) -> Result<Answer> {
    match reason.to_string().as_str() {
        "no" => Ok(Answer::No),
        "cancelled" => Ok(Answer::Cancelled),
        "timeout" => Ok(Answer::TimedOut),
        _ => {
            Err(Error::new(ErrorKind::UnknownMenuItem, "another program has removed the question"))
        }
    }
}

impl Question {
    fn new(lcd: &Display, item: Item, patience: Option<Duration>) -> Self {
        static ASKED: AtomicU64 = AtomicU64::new(0);
        let asker = connection(lcd).unique_name().map(ToString::to_string).unwrap_or_default();

        Self {
            lcd: lcd.clone(),
            path: format!("ask{asker}-{}", ASKED.fetch_add(1, Ordering::Relaxed)),
            // Only a commit makes it known.
            item: item.with("hidden", true).with("bound", true).with("unknown", true),
            patience,
        }
    }

    /// Returns the name of the daemon that was there before. A question that it has already keeps
    /// its place, and what has been entered.
    async fn pose(&self) -> Result<Option<String>> {
        check_visibility(&self.lcd).await?;
        let daemon = daemon_name(&self.lcd).await;

        loop {
            self.lcd.define_menu_item(&self.path, self.item.clone()).await?;
            match self.lcd.ask_menu_item(&self.path, self.patience).await {
                // A crash between the two calls has lost the item.
                Err(error) if error.kind() == ErrorKind::UnknownMenuItem => {}
                asked => return asked.map(|()| daemon),
            }
        }
    }

    /// No event has a secret. Gives `None` if a restart of `daemon` has emptied it.
    async fn fetch_secret(&self, daemon: &Option<String>) -> Result<Option<Value>> {
        let fetched = self.lcd.menu_item(&self.path).await;
        if daemon_name(&self.lcd).await != *daemon {
            return Ok(None);
        }

        let item = fetched?;
        Ok(if item.is_unknown() { None } else { item.value })
    }

    async fn answer(&self) -> Result<Answer> {
        let mut events = self.lcd.menu_events().await?;
        let mut restarts = self.lcd.restarts().await?;
        let mut switchings = self.lcd.changes_of(&["Power", "Backlight"]).await?;
        let mut departures = std::pin::pin!(departures(&self.lcd).await?);
        let mut missed_at = None;
        let mut daemon = self.pose().await?;

        loop {
            tokio::select! {
                biased;
                event = events.next() => {
                    let gone = || Error::new(ErrorKind::NoBus, "the bus has gone away");
                    let event = event.ok_or_else(gone)?;
                    match event.kind {
                        _ if event.path != self.path => {}
                        EventKind::Activate => return Ok(Answer::Yes),
                        EventKind::Commit if !self.item.is_secret() => {
                            return Ok(Answer::Value(event.value));
                        }
                        EventKind::Commit => match self.fetch_secret(&daemon).await? {
                            Some(secret) => return Ok(Answer::Value(secret)),
                            None => daemon = self.pose().await?,
                        },
                        EventKind::Unanswered => return unanswered(&event.value),
                        _ => {}
                    }
                }
                Some(()) = restarts.next() => daemon = self.pose().await?,
                Some(()) = switchings.next() => check_visibility(&self.lcd).await?,
                Some(()) = departures.next() => missed_at = Some(Instant::now() + RESTART_PATIENCE),
                () = sleep_until(missed_at.unwrap_or_else(Instant::now)), if missed_at.is_some() => {
                    missed_at = None;
                    check_presence(&self.lcd).await?;
                }
            }
        }
    }
}

/// It fails only if the item has gone already, or the daemon has.
async fn remove(lcd: Display, path: String) {
    if daemon_name(&lcd).await.is_some() {
        let _ = lcd.proxy().remove_menu_item(&path).await;
    }
}

impl Drop for Question {
    fn drop(&mut self) {
        if !self.path.is_empty()
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            runtime.spawn(remove(self.lcd.clone(), std::mem::take(&mut self.path)));
        }
    }
}

impl Display {
    /// Asks a question at the panel, and returns the answer. `item` has a value to edit, or is an
    /// action with `confirm`. Its label is the question.
    ///
    /// `patience` is as for [`Display::ask_menu_item`]. The question outlasts a restart of the
    /// daemon, and goes if this future is dropped. It fails if the display is off.
    ///
    /// ```no_run
    /// use lcdbus::menu::{Action, Answer};
    ///
    /// # fn main() -> Result<(), lcdbus::Error> {
    /// let lcd = lcdbus::blocking::Display::connect()?;
    /// if lcd.ask(Action::new().confirm_text("Erase the disk?"), None)? == Answer::Yes {
    ///     println!("erasing");
    /// }
    /// # Ok(()) }
    /// ```
    pub async fn ask(&self, item: impl Into<Item>, patience: Option<Duration>) -> Result<Answer> {
        let mut question = Question::new(self, item.into(), patience);
        let answer = question.answer().await;
        remove(self.clone(), std::mem::take(&mut question.path)).await;
        answer
    }
}
