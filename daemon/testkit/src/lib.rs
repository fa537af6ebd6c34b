//! What the tests of the daemon's crates share. They describe a display as users do, in the
//! configuration's words.

pub mod random;
pub mod rig;
pub mod stage;
pub mod wirings;
