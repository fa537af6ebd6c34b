//! What the members of a display's interface have in common.

use std::sync::Arc;

use lcdbus_content::base::{self, Caller, Options, Time, Value};
use lcdbus_content::scene::{Content, Scene};
use zbus::fdo;
use zbus::message::Header;

use super::callers::Callers;
use super::constants::Constants;
use super::error::{ErrorReply, Result};
use super::socket::Backlog;
use crate::display::{Display, Showing};

pub(super) struct DisplayInterface {
    pub display: Arc<Display>,
    pub callers: Arc<Callers>,
    pub backlog: Arc<Backlog>,
    pub constants: Constants,
}

impl DisplayInterface {
    pub async fn change<T>(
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

    pub fn set_property(
        &self,
        change: impl FnOnce(&mut Scene, Time) -> base::Result,
    ) -> fdo::Result<()> {
        self.display.change(change).map_err(|error| ErrorReply::from(error).into())
    }

    pub async fn set(
        &self,
        header: &Header<'_>,
        region: &str,
        content: Option<Content>,
    ) -> Result<()> {
        self.change(header, |scene, caller, now| scene.set(caller, vec![(region, content)], now))
            .await
    }

    pub async fn showing(&self) -> Showing {
        self.display.rested().await;
        self.display.refresh();
        self.display.now_showing()
    }

    pub async fn watch_if_bound(&self, header: &Header<'_>, options: &Options) {
        if let Some(sender) = header.sender()
            && options.get("bound") == Some(&Value::Flag(true))
        {
            self.callers.watch(sender).await;
        }
    }
}
