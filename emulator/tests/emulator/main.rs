//! Proof that the emulator can be trusted: its checks fire, and outside drivers work on it.

#![cfg(test)]

mod checks;
mod host;
mod old_hal;
mod outside_driver;
mod serial_checks;
mod traces;
