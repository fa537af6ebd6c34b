//! The configuration, and a display at run time on a paused clock.

#![cfg(test)]

mod configuration;
mod diagnose;
mod halted;
mod setup;
mod timing;
