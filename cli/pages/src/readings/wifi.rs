//! Asks the kernel for the name of a Wi-Fi network, over nl80211.
//!
//! A message is a header of netlink, one of generic netlink, and attributes. An attribute is its
//! length, its type and its value, and is padded to four bytes.

use std::os::fd::{AsRawFd, OwnedFd};

use anyhow::{Context, Result};
use lcdbus_files::encoding;
use nix::libc;
use nix::net::if_::if_nametoindex;
use nix::sys::socket::{self, AddressFamily, MsgFlags, SockFlag, SockProtocol, SockType};

const NL80211_CMD_GET_INTERFACE: u8 = 5;
const NL80211_ATTR_IFINDEX: u16 = 3;
const NL80211_ATTR_SSID: u16 = 52;

const HEADERS_BYTES: usize = 20;
const ATTRIBUTE_HEADER_BYTES: usize = 4;
const ALIGNMENT: usize = 4;
const MAX_ANSWER_BYTES: usize = 16 << 10;

fn request(family: u16, command: u8, attribute: u16, value: &[u8]) -> Vec<u8> {
    let attribute_bytes = ATTRIBUTE_HEADER_BYTES + value.len();
    let length = HEADERS_BYTES + attribute_bytes.next_multiple_of(ALIGNMENT);
    let sequence_and_port = [0; 8];
    let version = 1;

    let mut message = Vec::new();
    message.extend((length as u32).to_ne_bytes());
    message.extend(family.to_ne_bytes());
    message.extend((libc::NLM_F_REQUEST as u16).to_ne_bytes());
    message.extend(sequence_and_port);
    message.extend([command, version, 0, 0]);

    message.extend((attribute_bytes as u16).to_ne_bytes());
    message.extend(attribute.to_ne_bytes());
    message.extend(value);
    message.resize(length, 0);
    message
}

fn half_word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_ne_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The value of an attribute of an answer. An error has none.
fn attribute(answer: &[u8], wanted: u16) -> Option<&[u8]> {
    if half_word(answer, 4)? == libc::NLMSG_ERROR as u16 {
        return None;
    }

    let mut rest = answer.get(HEADERS_BYTES..)?;
    loop {
        let length = usize::from(half_word(rest, 0)?);
        let value = rest.get(ATTRIBUTE_HEADER_BYTES..length)?;
        if half_word(rest, 2)? == wanted {
            return Some(value);
        }
        rest = rest.get(length.next_multiple_of(ALIGNMENT)..)?;
    }
}

/// The kernel has answered by the time that the request is sent.
fn ask(kernel: &OwnedFd, request: &[u8]) -> nix::Result<Vec<u8>> {
    socket::send(kernel.as_raw_fd(), request, MsgFlags::empty())?;
    let mut answer = vec![0; MAX_ANSWER_BYTES];
    let length = socket::recv(kernel.as_raw_fd(), &mut answer, MsgFlags::MSG_DONTWAIT)?;
    answer.truncate(length);
    Ok(answer)
}

fn network_name_in_bytes(interface: &str) -> nix::Result<Option<Vec<u8>>> {
    let flags = SockFlag::SOCK_CLOEXEC;
    let kernel =
        socket::socket(AddressFamily::Netlink, SockType::Raw, flags, SockProtocol::NetlinkGeneric)?;

    let which_family = request(
        libc::GENL_ID_CTRL as u16,
        libc::CTRL_CMD_GETFAMILY as u8,
        libc::CTRL_ATTR_FAMILY_NAME as u16,
        b"nl80211\0",
    );
    let answer = ask(&kernel, &which_family)?;
    let family = attribute(&answer, libc::CTRL_ATTR_FAMILY_ID as u16);
    let Some(family) = family.and_then(|family| half_word(family, 0)) else { return Ok(None) };

    let index = if_nametoindex(interface)?.to_ne_bytes();
    let answer =
        ask(&kernel, &request(family, NL80211_CMD_GET_INTERFACE, NL80211_ATTR_IFINDEX, &index))?;
    Ok(attribute(&answer, NL80211_ATTR_SSID).map(<[u8]>::to_vec))
}

/// Gives `None` for an interface that is no radio, or is in no network.
pub(super) fn network_name(interface: &str) -> Result<Option<String>> {
    let bytes = network_name_in_bytes(interface).context("cannot ask the kernel about Wi-Fi")?;
    Ok(bytes.map(|bytes| encoding::decode(&bytes)))
}
