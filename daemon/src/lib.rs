pub mod bitmap;
pub mod font;
pub mod frame;
pub mod screen;
