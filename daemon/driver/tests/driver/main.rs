//! The driver against the emulator, in virtual time.

#![cfg(test)]

mod campaign;
mod drivers;
mod other_displays;
mod property;
mod real_boards;
mod repair;
mod thrift;
