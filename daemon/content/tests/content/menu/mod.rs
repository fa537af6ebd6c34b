//! Menus, worked by keys and read as text.

mod bindings;
mod editing;
mod effort;
mod guards;
mod kept;
mod keys;
mod locks;
mod one_button;
mod ownership;
mod property;
mod questions;
mod screens;

use std::ops::{Deref, DerefMut};
use std::time::Duration;

use lcdbus_content::base::{Result, Value};
use lcdbus_content::scene::KeyEvent;
use lcdbus_testkit::stage::{Stage, options};

const SMALL: &str = "hd44780-16x2";
const DIAL: &str = "keys.enter = { chip = 'k', line = 30, press = 'menu' }\nkeys.dial = { chip = 'k', a = 31, b = 32 }\n";
/// Slow enough that a number never speeds up.
const UNHURRIED: Duration = Duration::from_millis(150);

fn buttons(names: &[&str]) -> String {
    let button = |(name, line)| format!("keys.{name} = {{ chip = 'k', line = {line} }}\n");
    names.iter().zip(30..).map(button).collect()
}

struct Panel {
    stage: Stage,
    /// The time from one key to the next.
    pace: Duration,
    /// The key events that clients have heard of.
    heard: Vec<String>,
}

impl Deref for Panel {
    type Target = Stage;

    fn deref(&self) -> &Stage {
        &self.stage
    }
}

impl DerefMut for Panel {
    fn deref_mut(&mut self) -> &mut Stage {
        &mut self.stage
    }
}

impl Panel {
    fn with(module: &str, settings: &str) -> Self {
        Self { stage: Stage::with(module, settings), pace: UNHURRIED, heard: Vec::new() }
    }

    /// A display with a dial, and an item for each line of `items`.
    fn of(module: &str, items: &str) -> Self {
        let mut panel = Self::with(module, DIAL);
        panel.add(items);
        panel
    }

    /// From a path, a kind and options; the kind `-` keeps the item's own.
    fn item(&mut self, line: &str) -> Result {
        let (path, rest) = line.trim().split_once(' ').unwrap();
        let (kind, words) = rest.split_once(' ').unwrap_or((rest, ""));
        let Stage { scene, caller, .. } = &mut self.stage;
        scene.define_menu_item(caller, path, kind.trim_matches('-'), &options(words))
    }

    fn add(&mut self, items: &str) -> &mut Self {
        items.lines().for_each(|line| self.item(line).unwrap());
        self
    }

    fn at(&mut self, milliseconds: u64) -> &mut Self {
        self.stage.at(milliseconds);
        self
    }

    fn remove(&mut self, path: &str) -> Result {
        self.stage.scene.remove_menu_item(&self.stage.caller, path)
    }

    fn open(&mut self, path: &str) -> Result {
        self.stage.scene.open_menu(&self.stage.caller, path, self.stage.now)
    }

    fn event(&mut self, key: &str, event: KeyEvent) {
        if self.stage.scene.work_key(key, event, self.stage.now) {
            self.heard.push(format!("{key} {}", event.name()));
        }
    }

    /// Words such as `enter`, `enter!` for a long press, and `>>` or `<` for detents.
    fn keys(&mut self, words: &str) -> &mut Self {
        for word in words.split_whitespace() {
            if word.starts_with(['<', '>']) {
                for detent in word.chars() {
                    self.stage.now += self.pace;
                    self.event(
                        "dial",
                        if detent == '<' { KeyEvent::Left } else { KeyEvent::Right },
                    );
                }
                continue;
            }

            let key = word.trim_end_matches('!');
            self.stage.now += self.pace;
            self.event(key, KeyEvent::Press);
            if key != word {
                self.event(key, KeyEvent::Long);
            }
            self.event(key, KeyEvent::Release);
        }
        self
    }

    /// The events since the last call.
    fn events(&mut self) -> Vec<String> {
        let events = self.scene.menu.events.drain(..).map(|event| {
            let value = event.value.map_or(String::new(), |value| format!(" {value}"));
            format!("{} {}{value}", event.path, event.kind.name())
        });
        events.collect()
    }

    fn selection(&self) -> String {
        self.scene.menu.selection()
    }

    fn value(&self, path: &str) -> Value {
        self.scene.menu.tree.get(path).unwrap().kind.value().unwrap()
    }

    #[track_caller]
    fn shows(&mut self, rows: &[&str]) -> &mut Self {
        assert_eq!(self.lines(), rows);
        self
    }
}
