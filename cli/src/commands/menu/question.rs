//! Puts a question to the daemon, and waits for its end.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use futures_lite::{Stream, StreamExt};
use lcdbus::Display;
use lcdbus::menu::{EventKind, Item, Value};
use tokio::time::{Instant, sleep_until};
use zbus::fdo::DBusProxy;

/// A daemon that restarts is back within this time.
const RESTART_PATIENCE: Duration = Duration::from_secs(10);

pub enum Outcome {
    Answer(Value),
    No,
    Cancelled,
    TimedOut,
}

async fn check_power(lcd: &Display) -> Result<()> {
    let is_on = lcd.status().await?.power;
    ensure!(is_on, "the display's power is off; run `lcdctl power on` first");
    Ok(())
}

/// Has an item whenever the daemon leaves the bus, or a reload takes a display away.
async fn departures(lcd: &Display) -> Result<impl Stream + use<>> {
    let connection = lcd.proxy().inner().connection().clone();
    let interface = "org.freedesktop.DBus.ObjectManager";
    let manager =
        zbus::Proxy::new_owned(connection, "io.lcdbus1", "/io/lcdbus1", interface).await?;

    let removals = manager.receive_signal("InterfacesRemoved").await?.map(drop);
    let owners = manager.receive_owner_changed().await?;
    Ok(removals.or(owners.filter(Option::is_none).map(drop)))
}

/// It asks the bus first, since a call would start a daemon that has been stopped on purpose.
async fn check_presence(lcd: &Display) -> Result<()> {
    let proxy = lcd.proxy().inner();
    let bus = DBusProxy::new(proxy.connection()).await?;
    let is_there = bus.name_has_owner(proxy.destination().clone()).await?;
    ensure!(is_there, "lcdbusd has stopped; start it with `systemctl start lcdbusd`");
    check_power(lcd).await
}

fn unanswered(reason: &Value) -> Result<Outcome> {
    Ok(match reason.to_string().as_str() {
        "no" => Outcome::No,
        "cancelled" => Outcome::Cancelled,
        "timeout" => Outcome::TimedOut,
        _ => bail!("another program has removed the question"),
    })
}

/// Fails if the question cannot be put to the user.
pub async fn ask(lcd: &Display, item: Item, patience: Option<Duration>) -> Result<Outcome> {
    let connection = lcd.proxy().inner().connection().unique_name();
    let path = format!("ask{}", connection.context("the bus has given this program no name")?);
    let item = item.with("hidden", true).with("bound", true);

    let mut events = lcd.menu_events().await?;
    let mut restarts = lcd.restarts().await?;
    let mut switchings = lcd.changes_of(&["Power"]).await?;
    let mut departures = std::pin::pin!(departures(lcd).await?);
    let mut missed_at = None;

    // A question that has outlasted a reload keeps its place and what has been entered.
    let pose = async || {
        check_power(lcd).await?;
        lcd.define_menu_item(&path, item.clone()).await?;
        anyhow::Ok(lcd.ask_menu_item(&path, patience).await?)
    };
    pose().await?;

    loop {
        tokio::select! {
            biased;
            event = events.next() => {
                let event = event.context("the bus has gone away")?;
                match event.kind {
                    _ if event.path != path => {}
                    EventKind::Activate => return Ok(Outcome::Answer("yes".into())),
                    // The event leaves a secret out.
                    EventKind::Commit => {
                        let answer = lcd.menu_item(&path).await?.value;
                        return answer.map(Outcome::Answer).context("the answer is gone");
                    }
                    EventKind::Unanswered => return unanswered(&event.value),
                    _ => {}
                }
            }
            Some(()) = restarts.next() => pose().await?,
            Some(()) = switchings.next() => check_power(lcd).await?,
            Some(_) = departures.next() => missed_at = Some(Instant::now() + RESTART_PATIENCE),
            () = sleep_until(missed_at.unwrap_or_else(Instant::now)), if missed_at.is_some() => {
                missed_at = None;
                check_presence(lcd).await?;
            }
        }
    }
}
