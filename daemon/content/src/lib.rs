//! What a display shows. Clients' calls change a [`scene`], and [`render`] turns it into a frame.
//!
//! There is no I/O here. The time is an argument, and each result says when it goes out of date.

pub mod base;
pub mod font;
pub mod geometry;
pub mod menu;
pub mod render;
pub mod scene;
