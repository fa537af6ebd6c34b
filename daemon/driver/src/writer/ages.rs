//! Which bytes of RAM are worth upkeep.
//!
//! A stray strobe can swap a byte without moving the address counter, so what is written must be
//! read back soon. But the next step of a scroll replaces most of it, so only what stays is read.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Age {
    /// Written since the latest ageing.
    New,
    /// It has outlasted one ageing.
    Recent,
    /// Audits read it.
    Settled,
    /// Upkeep has passed it over, since nothing showed it. So it may hold anything.
    Neglected,
}

pub(super) struct Ages(Vec<Age>);

impl Ages {
    pub fn new(bytes: usize) -> Self {
        Self(vec![Age::Settled; bytes])
    }

    pub fn set(&mut self, bytes: &Range<usize>, age: Age) {
        self.0[bytes.clone()].fill(age);
    }

    /// A stray strobe would push the last byte one further, so that place is in doubt too.
    pub fn note_write(&mut self, run: &Range<usize>) {
        self.set(run, Age::New);
        if let Some(next @ Age::Settled) = self.0.get_mut(run.end) {
            *next = Age::New;
        }
    }

    pub fn of(&self, byte: usize) -> Age {
        self.0[byte]
    }

    /// Makes `bytes` older, and says whether that has settled any.
    pub fn advance(&mut self, bytes: &Range<usize>) -> bool {
        let ages = &mut self.0[bytes.clone()];
        let settles = ages.contains(&Age::Recent);
        for age in ages {
            match age {
                Age::New => *age = Age::Recent,
                Age::Recent => *age = Age::Settled,
                Age::Settled | Age::Neglected => {}
            }
        }
        settles
    }

    pub fn has_young(&self) -> bool {
        self.0.iter().any(|age| matches!(age, Age::New | Age::Recent))
    }
}
