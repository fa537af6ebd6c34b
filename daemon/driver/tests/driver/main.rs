//! The driver against the emulator, in virtual time.

#![cfg(test)]

mod campaign;
mod drivers;
mod grove;
mod larger_oleds;
mod other_displays;
mod property;
mod real_boards;
mod repair;
mod thrift;
