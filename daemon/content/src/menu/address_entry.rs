//! Enters an IP address field by field. No field can leave its range, so it is always valid.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::Range;

const DIGITS_IN_GROUP: usize = 4;

pub(super) struct AddressEntry {
    /// The four bytes of an IPv4 address, or the 32 hexadecimal digits of an IPv6 one.
    fields: Vec<u8>,
    pub v6: bool,
    cursor: usize,
}

impl AddressEntry {
    pub fn new(address: IpAddr) -> Self {
        let fields = match address {
            IpAddr::V4(address) => address.octets().to_vec(),
            IpAddr::V6(address) => {
                address.octets().into_iter().flat_map(|byte| [byte >> 4, byte & 0xf]).collect()
            }
        };
        Self { fields, v6: address.is_ipv6(), cursor: 0 }
    }

    /// How many values a field can have.
    pub fn base(&self) -> i64 {
        if self.v6 { 16 } else { 256 }
    }

    pub fn address(&self) -> IpAddr {
        let append = |bits: u128, &field: &u8| bits * self.base() as u128 + u128::from(field);
        let bits = self.fields.iter().fold(0, append);
        if self.v6 { Ipv6Addr::from(bits).into() } else { Ipv4Addr::from(bits as u32).into() }
    }

    pub fn turn(&mut self, steps: i64) {
        let turned = (i64::from(self.fields[self.cursor]) + steps).rem_euclid(self.base());
        self.fields[self.cursor] = turned as u8;
    }

    /// Says whether there was a field to go to.
    pub fn move_by(&mut self, fields: isize) -> bool {
        let next = self.cursor.checked_add_signed(fields).filter(|&next| next < self.fields.len());
        self.cursor = next.unwrap_or(self.cursor);
        next.is_some()
    }

    /// Every field spelt out, and the characters of the one at the cursor.
    pub fn spell(&self) -> (String, Range<usize>) {
        let mut text = String::new();
        let mut cursor = 0..0;
        for (index, field) in self.fields.iter().enumerate() {
            if index > 0 && (!self.v6 || index % DIGITS_IN_GROUP == 0) {
                text.push(if self.v6 { ':' } else { '.' });
            }
            let start = text.len();
            text += &if self.v6 { format!("{field:x}") } else { field.to_string() };
            if index == self.cursor {
                cursor = start..text.len();
            }
        }
        (text, cursor)
    }
}
