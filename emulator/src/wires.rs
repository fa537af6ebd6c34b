//! What lies between a GPIO call and the module's pins, where that takes time.

use std::collections::VecDeque;

use crate::pin::Pins;
use crate::time::{MICROSECOND, Nanos};

/// A PCIe link goes to sleep after this long with no traffic, and takes a while to wake.
const LINK_SLEEPS_AFTER: Nanos = 5 * MICROSECOND;
const LINK_WAKES_IN: Nanos = 8 * MICROSECOND;
/// Writes that have waited for the link come out at 20 MHz.
const REPLAY_INTERVAL: Nanos = 50;
const PIN_COUNT: usize = 16;

/// How the GPIO lines fall short of ideal ones. The default is ideal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wires {
    /// The longest that a line takes to cross the module's threshold. Each line has its own time
    /// for rising and for falling: all of this, half of it, or none.
    pub settling: Nanos,
    /// A write returns before it has reached the GPIO chip, as on a Raspberry Pi 5.
    pub posts_writes: bool,
}

/// A change of the pins in `mask` that has yet to reach the module.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub at: Nanos,
    pub mask: u16,
    pub pins: Pins,
}

pub(crate) struct Transit {
    wires: Wires,
    /// For each pin, the time to fall and the time to rise.
    delays: [[Nanos; 2]; PIN_COUNT],
    /// When the latest access reached, or will reach, the GPIO chip.
    link_busy_until: Nanos,
    /// What the GPIO chip does to its pins.
    launched: Pins,
    /// The earliest first.
    arrivals: VecDeque<Arrival>,
}

impl Transit {
    /// Draws a delay for each wire. Gives `None` for ideal wires.
    pub fn new(wires: Wires, seed: u64) -> Option<Self> {
        let mut rng = fastrand::Rng::with_seed(seed);
        (wires != Wires::default()).then(|| Self {
            wires,
            delays: [[0; 2]; PIN_COUNT].map(|pin| pin.map(|_| wires.settling * rng.u64(..=2) / 2)),
            link_busy_until: 0,
            launched: Pins::default(),
            arrivals: VecDeque::new(),
        })
    }

    /// When an access that the host makes at `now` reaches the GPIO chip.
    pub fn cross_link(&mut self, now: Nanos) -> Nanos {
        if !self.wires.posts_writes {
            return now;
        }
        self.link_busy_until = if now > self.link_busy_until + LINK_SLEEPS_AFTER {
            now + LINK_WAKES_IN
        } else {
            now.max(self.link_busy_until + REPLAY_INTERVAL)
        };
        self.link_busy_until
    }

    /// The time for the module's answer to reach the GPIO chip.
    pub fn way_back(&self) -> Nanos {
        self.wires.settling
    }

    pub fn launch(&mut self, now: Nanos, mask: u16, pins: Pins) {
        let leaves = self.cross_link(now);
        let before = self.launched;
        self.launched.set(mask, pins);

        let changed =
            (before.levels ^ self.launched.levels) | (before.driven ^ self.launched.driven);
        for number in (0..PIN_COUNT).filter(|number| changed >> number & 1 == 1) {
            let pin = 1 << number;
            let at = leaves + self.delays[number][usize::from(self.launched.is_high(pin))];
            // A line that turns back before it has crossed the threshold never crosses it.
            self.arrivals.retain(|earlier| earlier.mask != pin || earlier.at < at);
            let place = self.arrivals.partition_point(|other| other.at <= at);
            self.arrivals.insert(place, Arrival { at, mask: pin, pins: self.launched });
        }
    }

    pub fn next_arrival(&mut self, by: Nanos) -> Option<Arrival> {
        self.arrivals.front().filter(|arrival| arrival.at <= by)?;
        self.arrivals.pop_front()
    }
}
