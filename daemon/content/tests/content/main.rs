//! Calls on a scene, judged by its pictures.

#![cfg(test)]

mod meters;
mod ownership;
mod regions;
mod saved;
mod text;
