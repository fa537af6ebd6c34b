//! How the methods and the setters of properties change the scene.

use lcdbus_content::base::{self, Caller, Options, Time, Value};
use lcdbus_content::scene::{Content, Scene};
use zbus::fdo;
use zbus::message::Header;

use super::DisplayInterface;
use crate::api::error::{ErrorReply, Result};
use crate::api::values::{self, Dictionary, Texts};

impl DisplayInterface {
    /// Changes the scene on behalf of the sender of a call.
    pub(super) async fn change<T>(
        &self,
        header: &Header<'_>,
        change: impl FnOnce(&mut Scene, &Caller, Time) -> base::Result<T>,
    ) -> Result<T> {
        let caller = self.backlog.caller_of(header);
        let result = self.display.change(|scene, now| change(scene, &caller, now));
        let result =
            result.inspect_err(|error| self.callers.note_refusal(&caller, header, error))?;

        // The frame goes to the writer ahead of the reply.
        tokio::task::yield_now().await;
        Ok(result)
    }

    pub(super) async fn change_infallibly(
        &self,
        header: &Header<'_>,
        change: impl FnOnce(&mut Scene, &Caller, Time),
    ) -> Result<()> {
        self.change(header, |scene, caller, now| {
            change(scene, caller, now);
            Ok(())
        })
        .await
    }

    /// A change that takes options. `bound` ties what it makes to the caller's connection.
    pub(super) async fn change_with<T>(
        &self,
        header: &Header<'_>,
        options: &Dictionary<'_>,
        change: impl FnOnce(&mut Scene, &Caller, &Options, Time) -> base::Result<T>,
    ) -> Result<T> {
        let options = values::options(options)?;
        let result =
            self.change(header, |scene, caller, now| change(scene, caller, &options, now)).await?;

        let is_bound = options.get("bound") == Some(&Value::Flag(true));
        if is_bound && let Some(sender) = header.sender() {
            self.callers.watch(sender).await;
        }
        Ok(result)
    }

    pub(super) async fn set(
        &self,
        header: &Header<'_>,
        region: &str,
        content: Option<Content>,
    ) -> Result<()> {
        self.change(header, |scene, caller, now| scene.set(caller, vec![(region, content)], now))
            .await
    }

    pub(super) async fn set_all(&self, header: &Header<'_>, texts: Texts<'_>) -> Result<()> {
        let mut contents = Vec::new();
        for (region, text) in texts.0 {
            contents.push((region, Content::text(text)?));
        }

        self.change(header, |scene, caller, now| scene.set(caller, contents, now)).await
    }

    /// Gives the scene a key's event, and tells clients of it unless the scene has used it up.
    pub(super) async fn press(&self, header: &Header<'_>, key: &str, event: &str) -> Result<()> {
        self.change(header, |scene, caller, now| {
            if let Some(event) = scene.press_key(caller, key, event, now)? {
                self.display.announce_key(key, event);
            }
            Ok(())
        })
        .await
    }

    pub(super) fn set_property(
        &self,
        change: impl FnOnce(&mut Scene, Time) -> base::Result,
    ) -> fdo::Result<()> {
        self.display.change(change).map_err(|error| ErrorReply::from(error).into())
    }

    pub(super) fn switch_power(&self, on: bool) -> fdo::Result<()> {
        self.set_property(|scene, now| {
            scene.levels.set_power(on, now);
            Ok(())
        })
    }
}
