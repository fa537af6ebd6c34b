//! Choices from the lines of a program, such as the names that a scan has found.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, ensure};
use lcdbus_contract::limits::{MAX_CHOICES, MAX_CHOICES_BYTES};
use lcdbus_files::encoding::{self, ToUtf8};
use lcdctl_host::input::{self, MAX_INPUT_BYTES};

#[derive(Default)]
pub struct Choices {
    pub texts: Vec<String>,
    /// The bytes of those that were not UTF-8. Only these name the same network or file again.
    originals: HashMap<String, Vec<u8>>,
}

impl Choices {
    /// Drops what a scan repeats, and its empty lines.
    pub fn listed_in(output: &[u8]) -> Self {
        let mut choices = Self::default();
        let mut seen = HashSet::new();

        for line in ToUtf8::default().feed_all(output).split(encoding::is_line_break) {
            let text = encoding::decode_converted(line);
            if text.trim().is_empty() || !seen.insert(text.clone()) {
                continue;
            }
            if text.as_bytes() != line {
                choices.originals.insert(text.clone(), line.to_vec());
            }
            choices.texts.push(text);
        }
        choices
    }

    /// Those on a command line, where a lone `-` stands for the lines of standard input.
    pub fn given(arguments: &[String]) -> Result<Self> {
        if arguments != ["-"] {
            let mut seen = HashSet::new();
            let texts = arguments.iter().filter(|choice| seen.insert(*choice)).cloned().collect();
            return Ok(Self { texts, ..Self::default() });
        }

        let choices = Self::listed_in(&input::bytes(Path::new("-"), MAX_INPUT_BYTES)?);
        ensure!(!choices.texts.is_empty(), "standard input has no choices; give one on each line");
        Ok(choices)
    }

    /// Keeps as many as an item can have, and returns the count of the rest.
    pub fn cut_to_fit(&mut self) -> usize {
        let mut bytes = 0;
        let fits = |text: &&String| {
            bytes += text.len();
            bytes <= MAX_CHOICES_BYTES
        };
        let count = self.texts.iter().take(MAX_CHOICES).take_while(fits).count();
        self.texts.split_off(count).len()
    }

    /// What was listed for `text`.
    pub fn bytes_of(&self, text: &str) -> Vec<u8> {
        self.originals.get(text).cloned().unwrap_or_else(|| text.into())
    }
}
