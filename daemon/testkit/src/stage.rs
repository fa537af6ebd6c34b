//! A scene and its renderer, with a clock that the test moves.

use std::sync::Arc;

use lcdbus_content::base::{Caller, Options, Result, Time, User, Value};
use lcdbus_content::render::{Picture, Renderer};
use lcdbus_content::scene::{Content, Placement, Scene};
use lcdbusd::FontFiles;
use lcdbusd::config::{DisplayConfig, FontChoice};

use crate::wirings;

pub fn user(user: User) -> Caller {
    Caller { user, connection: format!(":1.{user}") }
}

/// From words such as `align=right layer=2 blink=true step=0.5 choices=a|b`, in which `~` is a space.
pub fn options(words: &str) -> Options {
    let option = |word: &str| {
        let (key, value) = word.split_once('=').unwrap();
        let value = value.replace('~', " ");
        let parsed = value.parse().map(Value::Integer).or(value.parse().map(Value::Flag));
        let other = || match value.parse() {
            Ok(real) if value.contains('.') => Value::Real(real),
            _ if key == "choices" => Value::List(value.split('|').map(str::to_owned).collect()),
            _ => Value::Text(value.clone()),
        };
        (key.to_owned(), parsed.unwrap_or_else(|_| other()))
    };
    words.split_whitespace().map(option).collect()
}

pub struct Stage {
    pub scene: Scene,
    pub now: Time,
    pub caller: Caller,
    renderer: Renderer,
}

impl Stage {
    /// It has only the font files that `config` names, so that what is installed makes no difference.
    pub fn new(config: &DisplayConfig) -> Self {
        let none = FontChoice::Files(Vec::new());
        let fonts = if config.fonts == FontChoice::Usual { &none } else { &config.fonts };
        Self {
            scene: config.scene(Time::ZERO),
            now: Time::ZERO,
            caller: user(1000),
            renderer: Renderer::new(Arc::new(FontFiles::open(fonts))),
        }
    }

    pub fn on(module: &str) -> Self {
        Self::with(module, "")
    }

    pub fn with(module: &str, settings: &str) -> Self {
        Self::new(&wirings::parse(&(wirings::usual(module) + settings)))
    }

    pub fn define(&mut self, name: &str, placement: Placement, words: &str) -> Result {
        self.scene.define_region(&self.caller, name, placement, &options(words), self.now)
    }

    pub fn set(&mut self, region: &str, content: Result<Option<Content>>) -> Result {
        self.scene.set(&self.caller, vec![(region, content?)], self.now)
    }

    pub fn text(&mut self, region: &str, text: &str) -> &mut Self {
        self.set(region, Content::text(text)).unwrap();
        self
    }

    pub fn text_with(&mut self, region: &str, text: &str, words: &str) -> Result {
        self.scene.set_text_with(&self.caller, region, text, &options(words), self.now)
    }

    /// Defines a region and writes to it.
    pub fn put(&mut self, name: &str, placement: Placement, words: &str, text: &str) -> &mut Self {
        self.define(name, placement, words).unwrap();
        self.text(name, text)
    }

    pub fn at(&mut self, milliseconds: u64) -> &mut Self {
        self.now = Time::from_millis(milliseconds);
        self
    }

    pub fn picture(&mut self) -> Picture {
        self.scene.advance(self.now);
        self.renderer.render(&self.scene, self.now)
    }

    pub fn lines(&mut self) -> Vec<String> {
        self.picture().lines
    }

    pub fn first_line(&mut self) -> String {
        self.lines()[0].trim_end().to_owned()
    }
}
