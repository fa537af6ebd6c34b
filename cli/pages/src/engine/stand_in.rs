//! The daemon's own scene and renderer with no daemon around them, for previews and tests.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::base::{Caller, Result};
use lcdbus_content::font::Fallback;
use lcdbus_content::render::{Picture, Renderer};
use lcdbus_content::scene::{Content, Scene};

use super::changes::{Change, Definition, Shown};

pub struct StandIn {
    pub scene: Scene,
    pub caller: Caller,
    renderer: Renderer,
}

impl StandIn {
    pub fn new(scene: Scene, fallback: Arc<dyn Fallback>) -> Self {
        // No configuration can name this user.
        let caller = Caller { user: u32::MAX - 1, connection: "preview".to_owned() };
        Self { scene, caller, renderer: Renderer::new(fallback) }
    }

    /// Does what the daemon does with the call.
    pub fn apply(&mut self, change: &Change, now: Duration) -> Result {
        let Self { scene, caller, .. } = self;
        let mut set = |name, content: Result<_>| scene.set(caller, vec![(name, content?)], now);

        match change {
            Change::SetTexts(texts) => {
                texts.iter().try_for_each(|(name, text)| set(name, Content::text(text)))
            }
            Change::Set(name, Shown::Text(text)) => set(name, Content::text(text)),
            Change::Set(name, Shown::Bar(fraction)) => set(name, Content::bar(*fraction)),
            Change::Set(name, Shown::Graph(fractions)) => set(name, Content::graph(fractions)),
            Change::Set(name, Shown::Image(image)) => {
                scene.set_image(caller, name, (image.width(), image.height()), image.bits(), now)
            }
            Change::DefinePage(name, options) => scene.define_page(caller, name, options),
            Change::RemovePage(name) => scene.remove_page(caller, name),
            Change::DefineRegion(name, Definition { placement, options }) => {
                scene.define_region(caller, name, *placement, options, now)
            }
            Change::RemoveRegion(name) => scene.remove_region(caller, name),
        }
    }

    pub fn picture(&mut self, now: Duration) -> Picture {
        self.scene.advance(now);
        self.renderer.render(&self.scene, now)
    }
}
