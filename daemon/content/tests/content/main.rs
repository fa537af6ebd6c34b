//! Calls on a scene, judged by its pictures.

#![cfg(test)]

mod alarms;
mod alphabets;
mod figures;
mod menu;
mod meters;
mod ownership;
mod proportional;
mod regions;
mod saved;
mod scripts;
mod scrolling;
mod split;
mod text;
mod text_options;
