//! `org.freedesktop.LogControl1`, which `systemctl service-log-level` talks to.

use std::sync::Arc;

use lcdbus_content::scene::{Quoted, ROOT};
use zbus::message::Header;
use zbus::{fdo, interface};

use super::callers::Callers;
use crate::logging;

pub(super) const PATH: &str = "/org/freedesktop/LogControl1";

pub(super) struct LogControl(pub Arc<Callers>);

impl LogControl {
    async fn authorise(&self, header: Option<Header<'_>>) -> fdo::Result<()> {
        match header {
            Some(header)
                if [ROOT, nix::unistd::getuid().as_raw()]
                    .contains(&self.0.identify(&header).await.user) =>
            {
                Ok(())
            }
            _ => Err(fdo::Error::AccessDenied(
                "only root may change the daemon's logging".to_owned(),
            )),
        }
    }
}

fn refuse(value: &str, accepted: &[&str]) -> fdo::Error {
    fdo::Error::InvalidArgs(format!(
        "{} is not accepted; use one of {}",
        Quoted(value),
        accepted.join(", ")
    ))
}

#[interface(name = "org.freedesktop.LogControl1", introspection_docs = false)]
impl LogControl {
    #[zbus(property(emits_changed_signal = "false"))]
    fn log_level(&self) -> &str {
        logging::level()
    }

    #[zbus(property)]
    async fn set_log_level(
        &self,
        level: &str,
        #[zbus(header)] header: Option<Header<'_>>,
    ) -> fdo::Result<()> {
        self.authorise(header).await?;
        logging::set_level(level).ok_or_else(|| refuse(level, &logging::LEVELS))
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn log_target(&self) -> &str {
        logging::target()
    }

    #[zbus(property)]
    async fn set_log_target(
        &self,
        target: &str,
        #[zbus(header)] header: Option<Header<'_>>,
    ) -> fdo::Result<()> {
        self.authorise(header).await?;
        logging::set_target(target).ok_or_else(|| refuse(target, logging::targets()))
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn syslog_identifier(&self) -> &str {
        logging::IDENTIFIER
    }
}
