//! The daemon's layers together, against the emulator and in virtual time.

#![cfg(test)]

mod campaign;
mod configuration;
mod drivers;
mod meters;
mod ownership;
mod property;
mod random;
mod real_boards;
mod regions;
mod repair;
mod rig;
mod saved;
mod stage;
mod text;
mod timing;
mod wirings;
