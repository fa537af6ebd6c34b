//! The limits that calls must keep to, and the defaults that clients reckon with.

use std::time::Duration;

pub const MAX_TEXT_BYTES: usize = 4096;
pub const MAX_NAME_BYTES: usize = 64;
pub const MAX_GRAPH_VALUES: usize = 1024;

// What one user may have on one display.
pub const MAX_REGIONS: usize = 256;
pub const MAX_PAGES: usize = 32;
pub const MAX_MESSAGES: usize = 32;
pub const MAX_GLYPHS: usize = 256;
pub const MAX_ITEMS: usize = 512;
/// Of all menu items together. It keeps the longest listing quick.
pub const MAX_CHOICES_IN_ALL: usize = 4096;

// What one menu item may have.
pub const MAX_LEVELS: usize = 8;
pub const MAX_LABEL_BYTES: usize = 256;
pub const MAX_VALUE_BYTES: usize = 1024;
pub const MAX_CHOICES: usize = 256;
pub const MAX_CHOICES_BYTES: usize = 4096;
pub const MAX_CHARACTERS: u32 = 256;

pub const MAX_PIN_DIGITS: usize = 16;

/// The time of one step of scrolling. Liquid crystal smears at a quicker pace.
pub const DEFAULT_PACE: Duration = Duration::from_millis(300);
pub const MIN_PACE_MS: u32 = 50;

/// The length of a page's turn.
pub const DEFAULT_DWELL: Duration = Duration::from_secs(5);
pub const MIN_DWELL_MS: u32 = 100;
