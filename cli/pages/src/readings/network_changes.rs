//! Hears from the kernel whether an interface, an address or a route has changed.

use std::os::fd::{AsRawFd, OwnedFd};

use nix::errno::Errno;
use nix::libc;
use nix::sys::socket::{
    self, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType,
};

const GROUPS: i32 = libc::RTMGRP_LINK
    | libc::RTMGRP_IPV4_IFADDR
    | libc::RTMGRP_IPV4_ROUTE
    | libc::RTMGRP_IPV6_IFADDR
    | libc::RTMGRP_IPV6_ROUTE;
/// A flood of notices must not hold the pages up. The rest wait for the next time.
const MAX_NOTICES_AT_ONCE: usize = 1024;

/// It has no socket where a sandbox forbids one.
pub(super) struct NetworkChanges(Option<OwnedFd>);

fn subscribe() -> nix::Result<OwnedFd> {
    let flags = SockFlag::SOCK_NONBLOCK | SockFlag::SOCK_CLOEXEC;
    let notices =
        socket::socket(AddressFamily::Netlink, SockType::Raw, flags, SockProtocol::NetlinkRoute)?;
    socket::bind(notices.as_raw_fd(), &NetlinkAddr::new(0, GROUPS as u32))?;
    Ok(notices)
}

impl NetworkChanges {
    pub fn watch() -> Self {
        Self(subscribe().ok())
    }

    /// Says whether anything may have changed since the last call.
    pub fn take(&mut self) -> bool {
        let Some(notices) = &self.0 else { return true };
        // Any other error, such as that of a full queue, counts as a notice.
        let has_notice =
            || socket::recv(notices.as_raw_fd(), &mut [0], MsgFlags::empty()) != Err(Errno::EAGAIN);
        (0..MAX_NOTICES_AT_ONCE).take_while(|_| has_notice()).count() > 0
    }
}
