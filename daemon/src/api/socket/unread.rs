//! Limits the large replies that lie in the bus because their callers do not read them.
//!
//! They take the bus's memory, and count against the daemon's quota there.

use std::collections::BTreeMap;
use std::sync::Arc;

use lcdbus_content::base::{Caller, ErrorKind, Result, User};

use crate::api::callers::Callers;

/// Replies up to this size are always sent. The reply to a change is one of them.
const SMALL_REPLY_BYTES: usize = 4 << 10;
const MAX_MIB_FOR_CONNECTION: usize = 4;
const MAX_MIB_FOR_USER: usize = 32;
/// The connections that are tracked before the bus is asked which of them have ended.
const MAX_TRACKED_CONNECTIONS: usize = 64;

/// For each connection, the most that it can have left unread.
type Estimates = BTreeMap<String, usize>;

pub(super) struct Unread {
    callers: Arc<Callers>,
    by_user: BTreeMap<User, Estimates>,
}

fn has_room(estimates: &Estimates, connection: &str) -> bool {
    let of_connection = estimates.get(connection).copied().unwrap_or(0);
    let of_user: usize = estimates.values().sum();
    of_connection < MAX_MIB_FOR_CONNECTION << 20 && of_user < MAX_MIB_FOR_USER << 20
}

impl Unread {
    pub fn new(callers: Arc<Callers>) -> Self {
        Self { callers, by_user: BTreeMap::new() }
    }

    /// Counts a reply of `length` bytes, or refuses it if the caller has too much left to read.
    pub async fn admit(&mut self, caller: &Caller, length: usize) -> Result {
        if length <= SMALL_REPLY_BYTES {
            return Ok(());
        }

        let estimates = self.by_user.entry(caller.user).or_default();
        if !has_room(estimates, &caller.connection) || estimates.len() > MAX_TRACKED_CONNECTIONS {
            for (connection, bytes) in estimates.iter_mut() {
                *bytes = self.callers.undelivered_bytes(connection).await.unwrap_or(0);
            }
            estimates.retain(|_, bytes| *bytes > 0);
        }

        if !has_room(estimates, &caller.connection) {
            return Err(ErrorKind::LimitsExceeded.because(format!(
                "too many earlier replies are unread; the limit is {MAX_MIB_FOR_CONNECTION} MiB for one connection and {MAX_MIB_FOR_USER} MiB for one user. Read them, or end the program that does not"
            )));
        }
        *estimates.entry(caller.connection.clone()).or_default() += length;
        Ok(())
    }
}
