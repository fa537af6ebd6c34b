//! `org.freedesktop.LogControl1`, which `systemctl service-log-level` talks to.

use std::sync::Arc;

use lcdbus_content::base::{Quoted, ROOT};
use zbus::message::Header;
use zbus::{fdo, interface};

use super::socket::Backlog;
use crate::logging;

pub(super) const PATH: &str = "/org/freedesktop/LogControl1";

pub(super) struct LogControl(pub Arc<Backlog>);

impl LogControl {
    fn authorise(&self, header: Option<Header<'_>>) -> fdo::Result<()> {
        let user = header.map(|header| self.0.caller_of(&header).user);
        if user == Some(ROOT) || user == Some(nix::unistd::getuid().as_raw()) {
            return Ok(());
        }
        Err(fdo::Error::AccessDenied("only root may change the daemon's logging".to_owned()))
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
    fn set_log_level(
        &self,
        level: &str,
        #[zbus(header)] header: Option<Header<'_>>,
    ) -> fdo::Result<()> {
        self.authorise(header)?;
        logging::set_level(level).ok_or_else(|| refuse(level, &logging::LEVELS))
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn log_target(&self) -> &str {
        logging::target()
    }

    #[zbus(property)]
    fn set_log_target(
        &self,
        target: &str,
        #[zbus(header)] header: Option<Header<'_>>,
    ) -> fdo::Result<()> {
        self.authorise(header)?;
        logging::set_target(target).ok_or_else(|| refuse(target, logging::targets()))
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn syslog_identifier(&self) -> &str {
        logging::IDENTIFIER
    }
}
